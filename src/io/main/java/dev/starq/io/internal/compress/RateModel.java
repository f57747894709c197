package dev.starq.io.internal.compress;

import java.util.function.IntToDoubleFunction;

/**
 * Predicts the error and the size of rounded triplets from their singular values alone.
 *
 * @param gains what each triplet adds to the norm of the tensor, over that norm; descending
 * @param numbersEach how many real numbers the vectors of one triplet have
 * @param numbers how many real numbers are stored with so many leading triplets
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record RateModel(double[] gains, int numbersEach, IntToDoubleFunction numbers) {

    /** The number of triplets is tried in steps of this share. */
    private static final double COUNT_STEP = 0.01;

    /** What a Huffman code loses on a short alphabet, for each number. */
    private static final double HUFFMAN_BITS = 0.3;

    /**
     * Returns how many triplets to keep for the smallest file: dropping one saves its bits, but leaves less of the error for
     * rounding the others.
     *
     * @param error of all triplets before rounding
     */
    int bestCount(double error, double limit) {
        int best = gains.length;
        double fewest = Double.POSITIVE_INFINITY, room = limit * limit - error * error;
        for (int count = gains.length, next = count; count > 0 && room > 0; room -= square(gains[--count])) {
            if (count == next) {
                double bits = bits(count, step(count, room));
                best = bits < fewest ? count : best;
                fewest = Math.min(bits, fewest);
                next -= 1 + (int) (COUNT_STEP * count);
            }
        }
        return best;
    }

    /** Returns the squared relative error that the triplets from {@code first} on make up. */
    double energyFrom(int first) {
        double sum = 0;
        for (int t = gains.length - 1; t >= first; t--) {
            sum += square(gains[t]);
        }
        return sum;
    }

    /** Returns the step, over the norm, at which rounding adds this squared relative error. */
    double step(int count, double room) {
        return Math.sqrt(12 * room / numbers.applyAsDouble(count));
    }

    /** Returns the entropy of rounded Gaussian entries. */
    private double bits(int count, double step) {
        double bits = 0;
        for (int t = 0; t < count; t++) {
            double variance = square(gains[t] / step) / (numbersEach / 2.0);
            bits += Math.log1p(2 * Math.PI * Math.E * variance) / Math.log(4) + HUFFMAN_BITS;
        }
        return bits;
    }

    private static double square(double x) {
        return x * x;
    }
}
