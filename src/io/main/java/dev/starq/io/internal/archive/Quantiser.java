package dev.starq.io.internal.archive;

import org.jspecify.annotations.Nullable;

/** Rounds triplets as coarsely as an error limit allows. A model picks the step; a measurement has the last word. */
final class Quantiser {

    /** A step with its measured error. */
    record Result(double step, double error) {}

    private static final int MAX_ATTEMPTS = 6;

    private final Triplets triplets;
    private final double norm;
    private final Gauge gauge;

    Quantiser(Triplets triplets, Gauge gauge) {
        this.triplets = triplets;
        this.norm = gauge.norm();
        this.gauge = gauge;
    }

    /**
     * How many triplets to keep for the smallest file: dropping one saves its bits, but leaves less of the error for
     * rounding the others.
     */
    int bestCount(double error, double limit) {
        int best = triplets.count();
        double fewest = Double.POSITIVE_INFINITY, room = limit * limit - error * error;
        for (int count = triplets.count(), next = count;
                count > 0 && room > 0;
                room -= square(triplets.gain(--count) / norm)) {
            if (count == next) {
                double bits = bits(count, step(count, room));
                best = bits < fewest ? count : best;
                fewest = Math.min(bits, fewest);
                next -= 1 + count / 100;
            }
        }
        return best;
    }

    /**
     * Null if the limit calls for more digits than the integers have.
     *
     * @param error that of the leading {@code count} triplets before rounding
     * @param enough stop once rounding takes this share of the room under the limit
     */
    @Nullable
    Result round(int count, double error, double limit, double enough) {
        double room = limit * limit - error * error, aim = (1 + enough) / 2 * room, step = step(count, aim);
        Result best = null;
        for (int attempt = 0; attempt < MAX_ATTEMPTS && fits(count, step); attempt++) {
            double tried = step;
            double measured = gauge.measure(arena -> triplets.asIntegers(count, tried, arena)),
                    added = measured * measured - error * error;
            if (measured <= limit && (best == null || measured > best.error)) {
                best = new Result(step, measured);
            }
            if (measured <= limit && added >= enough * room) {
                break;
            }
            // With few numbers the error is erratic, so retreat harder while nothing fits.
            step *= Math.clamp(Math.sqrt(aim / Math.max(added, aim / 4)), 0.25, 2)
                    * (best == null ? 1 - 0.1 * attempt : 1);
        }
        return best;
    }

    private boolean fits(int count, double step) {
        return count > 0 && 2 * Math.max(norm, triplets.gain(0)) < step * IntegerColumns.MAX_LENGTH;
    }

    /** The step at which rounding adds this squared relative error. */
    private double step(int count, double room) {
        return norm * Math.sqrt(12 * room / triplets.numbers(count));
    }

    /** The entropy of rounded Gaussian entries, and a third of a bit that a Huffman code loses on short alphabets. */
    private double bits(int count, double step) {
        double bits = 0;
        for (int t = 0; t < count; t++) {
            double variance = square(triplets.gain(t) / step) / (triplets.numbersEach() / 2.0);
            bits += Math.log1p(2 * Math.PI * Math.E * variance) / Math.log(4) + 0.3;
        }
        return bits;
    }

    private static double square(double x) {
        return x * x;
    }
}
