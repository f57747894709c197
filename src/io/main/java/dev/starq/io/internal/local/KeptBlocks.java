package dev.starq.io.internal.local;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.formats.array.Decoder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Tiling;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps each block of a file in memory after its first reading: in the order of a block, and in numbers as narrow as
 * the file's. Later passes only widen them.
 */
final class KeptBlocks implements BlockSource, AutoCloseable {
    /** Numbers change their width in pieces of so many, which stay in L1. */
    private static final int PIECE = 2048;

    private final BlockSource source;
    private final Tiling tiling;
    private final NumberType type;
    private final Arena arena;
    private final Map<Integer, MemorySegment> kept = new ConcurrentHashMap<>();

    /** The arena must have room for the {@link #bytes} of the array, and is closed with this. */
    KeptBlocks(BlockSource source, Tiling tiling, Description description, Arena arena) {
        this.source = source;
        this.tiling = tiling;
        this.type = keptType(description);
        this.arena = arena;
    }

    static long bytes(Description description) {
        return description.shape().count()
                * description.type().parts()
                * keptType(description).bytes();
    }

    /** Returns the narrowest of the types with a loop below that holds every stored number. A mask gives NaN. */
    private static NumberType keptType(Description description) {
        NumberType part = description.type().real();
        if (part.bytes() <= Short.BYTES
                && !part.hasNan()
                && !description.coding().masked()) {
            return part;
        }
        return part.bytes() <= Short.BYTES || part == NumberType.FLOAT32 ? NumberType.FLOAT32 : NumberType.FLOAT64;
    }

    @Override
    public void fill(Block block) throws IOException {
        MemorySegment wide = Tiling.bytes(block), narrow = kept.get(tiling.indexOf(block));
        if (narrow != null) {
            widen(narrow, wide);
            return;
        }
        source.fill(block);
        narrow = arena.allocate(wide.byteSize() / Double.BYTES * type.bytes(), Double.BYTES);
        narrow(wide, narrow);
        kept.put(tiling.indexOf(block), narrow);
    }

    private void narrow(MemorySegment wide, MemorySegment narrow) {
        double[] values = new double[PIECE];
        byte[] bytes = new byte[PIECE * type.bytes()];
        for (long at = 0, end = wide.byteSize() / Double.BYTES; at < end; at += PIECE) {
            int count = (int) Math.min(PIECE, end - at);
            MemorySegment.copy(wide, JAVA_DOUBLE, at * Double.BYTES, values, 0, count);
            type.encode(values, count, ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()));
            MemorySegment.copy(bytes, 0, narrow, JAVA_BYTE, at * type.bytes(), count * type.bytes());
        }
    }

    private void widen(MemorySegment narrow, MemorySegment wide) {
        Decoder decoder = new Decoder(type, PIECE);
        double[] values = new double[PIECE];
        for (long at = 0, end = wide.byteSize() / Double.BYTES; at < end; at += PIECE) {
            int count = (int) Math.min(PIECE, end - at);
            decoder.load(
                    narrow.asSlice(at * type.bytes(), (long) count * type.bytes())
                            .asByteBuffer()
                            .order(ByteOrder.nativeOrder()),
                    count);
            decoder.gather(0, 1, values, count);
            MemorySegment.copy(values, 0, wide, JAVA_DOUBLE, at * Double.BYTES, count);
        }
    }

    @Override
    public void close() {
        arena.close();
    }
}
