package dev.starq.codec;

/**
 * A binary range coder, in either direction. Each method takes the value to write and returns it, or ignores it and returns what it
 * read. So every model is written once.
 */
abstract sealed class Bits permits RangeEncoder, RangeDecoder {
    /** Chances are shares of 2^16. */
    static final int PRECISION = 16;

    static final long FULL_RANGE = 1L << 32, LEAST_RANGE = 1L << 24;

    /** Codes a bit that is true with a chance from 1 to 65535. */
    abstract boolean bit(int chance, boolean bit);

    /** Codes the lowest bits of a number, highest first, with even chances. */
    final long raw(long value, int count) {
        long coded = 0;
        for (int i = count - 1; i >= 0; i--) {
            coded = coded << 1 | (bit(1 << (PRECISION - 1), (value >>> i & 1) != 0) ? 1 : 0);
        }
        return coded;
    }
}
