package dev.starq.formats.hdf5;

import static java.nio.ByteOrder.LITTLE_ENDIAN;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;

/** The two checksums of HDF5. */
final class Checksums {

    private static final int[] MIX_TURNS = {4, 6, 8, 16, 19, 4}, FINAL_TURNS = {14, 11, 25, 16, 4, 14, 24};

    private Checksums() {}

    /** Returns Bob Jenkins's hash, which guards records. */
    static int lookup3(byte[] bytes) {
        int[] state = new int[3];
        Arrays.fill(state, 0xdeadbeef + bytes.length);
        IntBuffer words = ByteBuffer.wrap(Arrays.copyOf(bytes, (int) Cursor.padded(bytes.length, 12)))
                .order(LITTLE_ENDIAN)
                .asIntBuffer();
        while (words.hasRemaining()) {
            Arrays.setAll(state, i -> state[i] + words.get());
            for (int step = 0; words.hasRemaining() && step < MIX_TURNS.length; step++) {
                int own = step % 3, before = (step + 2) % 3;
                state[own] = (state[own] - state[before]) ^ Integer.rotateLeft(state[before], MIX_TURNS[step]);
                state[before] += state[(step + 1) % 3];
            }
        }
        for (int step = 0; step < FINAL_TURNS.length; step++) {
            int own = (step + 2) % 3, before = (step + 1) % 3;
            state[own] = (state[own] ^ state[before]) - Integer.rotateLeft(state[before], FINAL_TURNS[step]);
        }
        return state[2];
    }

    /** Returns Fletcher's sums over big-endian pairs of bytes, which guard chunks. */
    static int fletcher32(byte[] bytes, int length) {
        int sum = 0, weighted = 0;
        for (int at = 0; at < length; at += 2) {
            sum = folded(sum + ((bytes[at] & 0xff) << Byte.SIZE | (at + 1 < length ? bytes[at + 1] & 0xff : 0)));
            weighted = folded(weighted + sum);
        }
        return weighted << Short.SIZE | sum;
    }

    private static int folded(int sum) {
        return (sum & 0xffff) + (sum >>> Short.SIZE);
    }
}
