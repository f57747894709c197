package dev.starq.io.internal.archive;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.block.SerialMemory;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.MemorySegment;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes the .npy entries of an archive. The same content always gives the same bytes. */
final class ZipWriter extends ZipOutputStream {

    static final String CONTENTS = "contents";

    private static final LocalDateTime NO_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

    private static final int CHUNK = 1 << 14;

    private final List<String> names = new ArrayList<>();

    ZipWriter(OutputStream out) {
        super(out);
    }

    /** Floats hardly compress, so no time is spent on trying. */
    void beginFloats(String name, Shape shape, NumberType type) throws IOException {
        begin(name, Deflater.NO_COMPRESSION, Deflater.DEFAULT_STRATEGY);
        Npy.writeHeader(shape, type, this);
    }

    void numbers(String name, NumberType type, double... values) throws IOException {
        begin(name, Deflater.DEFAULT_COMPRESSION, Deflater.DEFAULT_STRATEGY);
        Tensor column = Tensor.wrap(MemorySegment.ofArray(values), ElementType.FLOAT64, values.length, 1, 1);
        Npy.write(Grid.unfolding(column, Shape.of(values.length), ModeOrder.PLAIN), type, this);
    }

    void bytes(String name, Shape shape, MemorySegment values) throws IOException {
        // In noise, the matches that deflate finds cost more than they save.
        boolean noise = shape.axes() > 1 && 5 * repeats(values) < 3 * values.byteSize();
        begin(name, Deflater.DEFAULT_COMPRESSION, noise ? Deflater.HUFFMAN_ONLY : Deflater.DEFAULT_STRATEGY);
        Npy.writeHeader(shape, NumberType.UINT8, this);
        SerialMemory.write(values, this);
    }

    /** Returns how many bytes equal the one before. */
    private static long repeats(MemorySegment values) {
        long repeats = 0;
        for (long first = 0; first + 1 < values.byteSize(); first += CHUNK) {
            byte[] chunk = values.asSlice(first, Math.min(CHUNK + 1, values.byteSize() - first))
                    .toArray(JAVA_BYTE);
            for (int i = 1; i < chunk.length; i++) {
                repeats += chunk[i] == chunk[i - 1] ? 1 : 0;
            }
        }
        return repeats;
    }

    void text(String name, String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        bytes(name, Shape.of(bytes.length), MemorySegment.ofArray(bytes));
    }

    /** Lists the entries in one more: ZIP has no checksum for names, and a damaged name would hide its entry. */
    void contents() throws IOException {
        text(CONTENTS, String.join(" ", names));
    }

    String namesAfterFirst() {
        return String.join(" ", names.subList(1, names.size()));
    }

    /** Writes an entry that is no array, and is not compressed. */
    void plain(String name, List<MemorySegment> parts) throws IOException {
        CheckedOutputStream sum = new CheckedOutputStream(OutputStream.nullOutputStream(), new CRC32());
        for (MemorySegment part : parts) {
            SerialMemory.write(part, sum);
        }
        ZipEntry entry = new ZipEntry(name);
        entry.setTimeLocal(NO_TIME);
        entry.setMethod(STORED);
        entry.setSize(parts.stream().mapToLong(MemorySegment::byteSize).sum());
        entry.setCrc(sum.getChecksum().getValue());
        putNextEntry(entry);
        for (MemorySegment part : parts) {
            SerialMemory.write(part, this);
        }
    }

    void complete() throws IOException {
        finish();
        def.end();
    }

    private void begin(String name, int level, int strategy) throws IOException {
        closeEntry();
        names.add(name);
        def.setLevel(level);
        def.setStrategy(strategy);
        ZipEntry entry = new ZipEntry(name + ".npy");
        entry.setTimeLocal(NO_TIME);
        putNextEntry(entry);
    }
}
