package dev.starq.codec;

/**
 * Codes a magnitude in unary, with chances that depend on the magnitude that is expected. Where a large one is, the low bits are
 * nearly random, and go raw.
 */
final class Magnitudes {
    /** Contexts are quarters of an octave: the exponent of a float, and two more bits. The first is for 2^-9 and less. */
    private static final int FIRST = (127 - 9) << 2;

    /** The contexts from 4 up drop low bits. Beyond 8, all octaves share four of them. */
    private static final int SHIFTED = 44, SHARED = 48, CONTEXTS = 52;

    /** A longer unary code ends in a {@link Counts}. */
    private static final int LONGEST = 18;

    private static final int TRUST = 32;

    private final Chances stops = new Chances(CONTEXTS * LONGEST, TRUST, Magnitudes::guess);
    private final Counts beyond = new Counts();

    static int level(float expected) {
        return Math.max(0, (Float.floatToRawIntBits(expected) >> 21) - FIRST);
    }

    /** Returns the chance to stop under a roughly geometric law. Zero has one sign, and so half the weight of its neighbours. */
    private static double guess(int index) {
        int context = index / LONGEST, place = index % LONGEST;
        double mean = Float.intBitsToFloat((context + FIRST) << 21 | 1 << 20) / (1 << shift(context));
        if (context >= SHIFTED) {
            return 1 / (1 + mean * 4 / (4 + place));
        }
        return place == 0
                ? 1 / (1 + mean * (1 + mean / (1 + mean)))
                : Math.min(0.875, 1 / (1 + mean * 3 / (3 + place)));
    }

    private static int shift(int level) {
        return Math.clamp((level - SHIFTED + 4) >> 2, 0, 56);
    }

    long code(Bits bits, int level, long value) {
        int shift = shift(level), first = LONGEST * (level < SHARED ? level : SHARED + (level & 3));
        long wanted = value >>> shift, high = 0;
        while (high < LONGEST && !stops.code(bits, first + (int) high, high == wanted)) {
            high++;
        }
        if (high == LONGEST) {
            high += beyond.code(bits, wanted - LONGEST);
        }
        return shift == 0 ? high : (high << shift | bits.raw(value, shift)) & Long.MAX_VALUE;
    }

    /** Returns the bits that a magnitude of at least 1 takes beyond the next smaller one; 0 where that is too little to matter. */
    double surplus(int level, long value) {
        if (level >= SHIFTED || value >= LONGEST) {
            return 0;
        }
        int at = LONGEST * level + (int) value;
        return stops.cost(at - 1, false) + stops.cost(at, true) - stops.cost(at - 1, true) + (value == 1 ? 1 : 0);
    }
}
