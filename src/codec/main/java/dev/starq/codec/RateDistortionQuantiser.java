package dev.starq.codec;

/**
 * Rounds down where the bits saved outweigh the error. A magnitude of 1 then stands for anything from 0.5 to 2, so it is decoded as
 * the mean of what was rounded to it, apart for a few classes of context.
 */
final class RateDistortionQuantiser extends Quantiser {
    /** The squared error, in steps, that one bit is worth. */
    static final double PRICE = 0.12;

    /** Magnitudes of 1 are classed by the expected one: below 1/16, below 1/4, below 1, and more. */
    static final int CLASSES = 4;

    /** A centroid is stored as a byte, in these units. */
    private static final double UNIT = 1.0 / 64;

    /** Until the centroids are known, a plane holds 1 plus this times the class. */
    private static final double TAG = 1.0 / CLASSES;

    /** A magnitude from here on stands out. It takes so many bits, beside those for its place. */
    private static final double STANDING = 0.7, BITS_OF_A_NUMBER = 2;

    private final double[] sums = new double[CLASSES];
    private final long[] counts = new long[CLASSES];

    @Override
    long round(double magnitude, int level, Magnitudes prices) {
        long nearest = (long) (magnitude + 0.5);
        return nearest > 0 && 2 * (magnitude - (double) nearest) + 1 < PRICE * prices.surplus(level, nearest)
                ? nearest - 1
                : nearest;
    }

    @Override
    double mark(double magnitude, long rounded, int level) {
        if (rounded > 1) {
            return (double) rounded;
        }
        int kind = Math.clamp((level - 12) >> 3, 0, CLASSES - 1);
        sums[kind] += magnitude;
        counts[kind]++;
        return 1 + TAG * kind;
    }

    /** The fewer the numbers that stand out, the more bits it takes to say where each is. */
    @Override
    boolean pays(Subband band, double[] plane, int pitch) {
        double largest = 0;
        int standing = 0;
        for (int j = 0; j < band.columns; j++) {
            for (int i = 0, at = band.row + (band.column + j) * pitch; i < band.rows; i++, at++) {
                double magnitude = Math.abs(plane[at]);
                largest = magnitude > largest ? magnitude : largest;
                standing += magnitude > STANDING ? 1 : 0;
            }
        }
        return standing > 0
                && largest * largest
                        > PRICE * (BITS_OF_A_NUMBER + Math.getExponent((float) (band.rows * band.columns) / standing));
    }

    byte[] centroids() {
        byte[] centroids = new byte[CLASSES];
        for (int kind = 0; kind < CLASSES; kind++) {
            centroids[kind] =
                    (byte) Math.clamp(Math.round(sums[kind] / (double) Math.max(1, counts[kind]) / UNIT), 0, 255);
        }
        return centroids;
    }

    /** Turns the marks of a plane into multiples of the step. */
    static void restore(double[] plane, byte[] centroids, double step) {
        for (int at = 0; at < plane.length; at++) {
            double magnitude = Math.abs(plane[at]);
            if (magnitude != 0) {
                magnitude = magnitude < 2 ? (centroids[(int) ((magnitude - 1) * CLASSES)] & 0xff) * UNIT : magnitude;
                plane[at] = Math.copySign(magnitude * step, plane[at]);
            }
        }
    }
}
