package dev.starq.io.internal.compress;

import dev.starq.io.internal.archive.IntegerMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Rounds triplets as coarsely as an error limit allows. A model picks the step; a measurement has the last word. */
final class Quantiser {

    /** A step with its measured error. */
    record Result(double step, double error, ErrorMeter.Distance distance) {}

    private static final int MAX_ATTEMPTS = 6;

    private final SortedTriplets triplets;
    private final double norm;
    private final ErrorMeter meter;
    private final RateModel model;

    Quantiser(SortedTriplets triplets, ErrorMeter meter) {
        this.triplets = triplets;
        this.norm = meter.norm();
        this.meter = meter;
        double[] gains = new double[triplets.count()];
        Arrays.setAll(gains, t -> triplets.gain(t) / norm);
        model = new RateModel(gains, triplets.numbersEach(), triplets::numbers);
    }

    /** How many triplets to keep for the smallest file. */
    int bestCount(double error, double limit) {
        return model.bestCount(error, limit);
    }

    /**
     * Null if the limit calls for more digits than the integers have.
     *
     * @param error of the leading {@code count} triplets before rounding
     * @param enough stop once rounding takes this share of the room under the limit
     */
    @Nullable
    Result round(int count, double error, double limit, double enough) {
        double room = limit * limit - error * error,
                aim = (1 + enough) / 2 * room,
                step = norm * model.step(count, aim);
        if (fits(count, step)) {
            // Entries smaller than the step err less than the model says. Finding that out here saves a pass.
            step /= Math.sqrt(Math.clamp(triplets.roundingFactor(count, step), 0.5, 2));
        }
        Result best = null;
        for (int attempt = 0; attempt < MAX_ATTEMPTS && fits(count, step); attempt++) {
            double tried = step;
            ErrorMeter.Distance distance = meter.measure(arena -> triplets.asIntegers(count, tried, arena));
            double measured = meter.relative(distance), added = measured * measured - error * error;
            if (measured <= limit && (best == null || measured > best.error)) {
                best = new Result(step, measured, distance);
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
        return count > 0 && 2 * Math.max(norm, triplets.gain(0)) < step * IntegerMatrix.MAX_LENGTH;
    }
}
