package dev.starq.io.internal.compress;

import dev.starq.codec.StepSearch;
import dev.starq.io.internal.archive.IntegerMatrix;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Rounds triplets as coarsely as an error limit allows. A model picks the step; a measurement has the last word. */
final class FactorQuantiser {

    /** A step with its measured error. */
    record Result(double step, double error, ErrorMeter.Distance distance) {}

    /**
     * What a rounding aims at. The room is what the square of the limit leaves above that of the error.
     *
     * @param count how many leading triplets are kept
     * @param error that of those triplets before rounding
     * @param enough the search ends once rounding takes this share of the room
     * @param tolerable it also ends with this share, once its passes are used up
     */
    record Goal(int count, double error, double limit, double enough, double tolerable) {
        double room() {
            return (limit - error) * (limit + error);
        }

        /** Returns the error at which rounding takes a share of the room. */
        double errorAt(double share) {
            return Math.sqrt(error * error + share * room());
        }
    }

    private static final int MAX_ATTEMPTS = 12;

    private final SortedTriplets triplets;
    private final double norm;
    private final ErrorMeter meter;
    private final RateModel model;

    FactorQuantiser(SortedTriplets triplets, ErrorMeter meter) {
        this.triplets = triplets;
        this.norm = meter.norm();
        this.meter = meter;
        double[] gains = new double[triplets.count()];
        Arrays.setAll(gains, t -> triplets.gain(t) / norm);
        model = new RateModel(gains, triplets.numbersEach(), triplets::numbers);
    }

    /** Returns how many triplets to keep for the smallest file. */
    int bestCount(double error, double limit) {
        return model.bestCount(error, limit);
    }

    /** Predicts the step from the factors alone. Returns NaN if it would need more digits than the integers have. */
    double predict(Goal goal) {
        double step = norm * model.step(goal.count, (1 + goal.enough) / 2 * goal.room());
        if (fits(goal.count, step)) {
            // Entries smaller than the step err less than the model says.
            step /= Math.sqrt(Math.clamp(triplets.roundingFactor(goal.count, step), 0.5, 2));
        }
        return fits(goal.count, step) ? step : Double.NaN;
    }

    /**
     * Corrects a measured step if it misses its goal. Returns null if no step is within the limit.
     *
     * @param passes how many more measurements there should be at most
     */
    @Nullable
    Result correct(Result first, Goal goal, int passes) {
        double added = Math.max(goal.room() / 4, (first.error - goal.error) * (first.error + goal.error));
        StepSearch search = new StepSearch(
                goal.limit,
                1 - goal.errorAt(goal.enough) / goal.limit,
                first.step,
                (added + goal.room()) / 2 / (goal.limit * goal.limit));
        Result best = null, last = first;
        for (int attempt = 0; ; attempt++) {
            best = last.error <= goal.limit && (best == null || last.step > best.step) ? last : best;
            boolean tolerated = attempt >= passes && best != null && best.error >= goal.errorAt(goal.tolerable);
            if (tolerated
                    || attempt == MAX_ATTEMPTS
                    || !(goal.room() > 0)
                    || search.accept(last.error)
                    || !fits(goal.count, search.step())) {
                return best;
            }
            double step = search.step();
            ErrorMeter.Distance distance = meter.measure(arena -> triplets.asIntegers(goal.count, step, arena));
            last = new Result(step, meter.relative(distance), distance);
        }
    }

    private boolean fits(int count, double step) {
        return count > 0 && 2 * Math.max(norm, triplets.gain(0)) < step * IntegerMatrix.MAX_LENGTH;
    }
}
