package dev.starq.formats.hdf5;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Decompressor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Objects;

/** The filters of X-ray detectors, LZ4 and bitshuffle. Both compress a chunk in blocks, after a big-endian header. */
final class BlockFilters {

    private static final int PLAIN = 0, WITH_LZ4 = 2;

    /** Unless it is told otherwise, bitshuffle takes blocks of about so many bytes, and of at least so many numbers. */
    private static final int USUAL_BYTES = 8192, LEAST_NUMBERS = 128;

    private BlockFilters() {}

    static byte[] lz4(byte[] stored, int length) throws IOException {
        ByteBuffer in = ByteBuffer.wrap(stored);
        int block = blockBytes(in, length);
        ByteBuffer out = ByteBuffer.allocate(length);
        while (out.hasRemaining()) {
            int size = Math.min(block, out.remaining());
            byte[] packed = next(in, in.getInt());
            out.put(packed.length == size ? packed : Decompressor.lz4(packed, size));
        }
        return out.array();
    }

    /** @param size of a number */
    static byte[] unshuffleBits(byte[] stored, int length, int size, int blockNumbers, int compression)
            throws IOException {
        ByteBuffer in = ByteBuffer.wrap(stored);
        int block = compression != PLAIN
                ? blockBytes(in, length) / size
                : blockNumbers > 0 ? blockNumbers : Math.max(LEAST_NUMBERS, USUAL_BYTES / size & -Byte.SIZE);
        byte[] out = new byte[length];
        int done = 0;
        // Blocks hold multiples of eight numbers. The last few follow as they are.
        for (int count = Math.min(block, length / size) & -Byte.SIZE;
                count > 0;
                count = Math.min(block, (length - done) / size) & -Byte.SIZE) {
            int bytes = count * size;
            byte[] rows = compression == PLAIN
                    ? next(in, bytes)
                    : compression == WITH_LZ4
                            ? Decompressor.lz4(next(in, in.getInt()), bytes)
                            : Decompressor.zstd(next(in, in.getInt()), bytes);
            transpose(rows, count, size, out, done);
            done += bytes;
        }
        in.get(out, done, length - done);
        return out;
    }

    /** Each row holds one bit of every number. */
    private static void transpose(byte[] rows, int count, int size, byte[] out, int start) {
        for (int row = 0, at = 0; row < size * Byte.SIZE; row++) {
            for (int first = 0; first < count; first += Byte.SIZE) {
                for (int bits = rows[at++] & 0xff; bits != 0; bits &= bits - 1) {
                    out[start + (first + Integer.numberOfTrailingZeros(bits)) * size + row / Byte.SIZE] |=
                            (byte) (1 << row % Byte.SIZE);
                }
            }
        }
    }

    private static int blockBytes(ByteBuffer in, int length) throws BadFileException {
        long total = in.getLong();
        int block = in.getInt();
        if (total != length || block < 1) {
            throw HdfFile.damaged("a chunk of " + length + " bytes claims " + total + " in blocks of " + block);
        }
        return block;
    }

    private static byte[] next(ByteBuffer in, int count) {
        Objects.checkFromIndexSize(in.position(), count, in.limit());
        byte[] bytes = new byte[count];
        in.get(bytes);
        return bytes;
    }
}
