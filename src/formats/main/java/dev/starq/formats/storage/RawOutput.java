package dev.starq.formats.storage;

import dev.starq.formats.array.Raster;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Meaning;
import dev.starq.formats.file.ByteAccess;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The layout of a file that is about to be written.
 *
 * @param prefix what stands before the numbers
 * @param padding how many zeros follow them
 * @param header the content of a second file, if the format has one
 * @param kept what the file says about its cells
 * @param reserved null unless readers would misread some numbers of this type
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RawOutput(
        Raster raster,
        byte[] prefix,
        int padding,
        byte[] header,
        Set<Meaning> kept,
        @Nullable Reserved reserved) implements Serializable {
    /**
     * The big-endian integers that have some bits under a mask.
     *
     * @param wider the layout to take instead if a cell holds one of them
     */
    public record Reserved(int mask, int bits, RawOutput wider) implements Serializable {}

    /** A cell holds a reserved number, so the file must be written again as {@link #widened}. */
    public static final class TooNarrow extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    public RawOutput(Raster raster, byte[] prefix, int padding, Set<Meaning> kept) {
        this(raster, prefix, padding, new byte[0], kept, null);
    }

    public RawArray array() {
        return new RawArray(raster, prefix.length);
    }

    public long bytes() {
        return prefix.length + raster.bytes() + padding;
    }

    /** Names what a description says and this file does not. */
    public List<String> warnings(Description written) {
        return Meaning.lost("the output", Meaning.in(written), kept);
    }

    public RawOutput widened() {
        return Objects.requireNonNull(reserved).wider;
    }

    /** Returns a writer of whole numbers that throws {@link TooNarrow} at a reserved one. */
    public ByteAccess guarded(ByteAccess file) {
        Reserved refused = reserved;
        int size = raster.type().bytes();
        return refused == null
                ? file
                : (position, bytes, from, length) -> {
                    ByteBuffer numbers = ByteBuffer.wrap(bytes);
                    for (int at = from; at < from + length; at += size) {
                        int number = size == Integer.BYTES
                                ? numbers.getInt(at)
                                : size == Short.BYTES ? numbers.getShort(at) : bytes[at];
                        if ((number & refused.mask) == refused.bits) {
                            throw new TooNarrow();
                        }
                    }
                    file.move(position, bytes, from, length);
                };
    }
}
