package dev.starq.codec;

import java.util.Arrays;

/** The writing side of {@link Bits}. */
final class RangeEncoder extends Bits {
    private byte[] bytes = new byte[256];
    private int length;
    private long low, range = FULL_RANGE;

    @Override
    boolean bit(int chance, boolean bit) {
        long bound = (range * chance) >>> PRECISION;
        low += bit ? 0 : bound;
        range = bit ? bound : range - bound;
        for (; range < LEAST_RANGE; range <<= 8) {
            emit();
        }
        return bit;
    }

    /** One more byte is enough, since the decoder reads zeros after it. */
    byte[] finish() {
        low += LEAST_RANGE - 1;
        emit();
        return Arrays.copyOf(bytes, length);
    }

    private void emit() {
        for (int at = length - 1, carry = (int) (low >>> 32); carry != 0; at--) {
            int sum = (bytes[at] & 0xff) + carry;
            bytes[at] = (byte) sum;
            carry = sum >>> 8;
        }
        if (length == bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * length);
        }
        bytes[length++] = (byte) (low >>> 24);
        low = low << 8 & (FULL_RANGE - 1);
    }
}
