package dev.starq.codec;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** Chooses a scheme by coding a sample under one after another. */
public final class Planner {
    /** Where the search for the number of directions starts. */
    private static final int USUAL_DIRECTIONS = 8;

    /** A uniform rounding error is this many times smaller than its step. */
    private static final double STEP_PER_ERROR = Math.sqrt(12);

    /** Where the search for the lossy step starts, in widths of the residual layer. */
    private static final double STEP_PER_WIDTH = 2;

    /** The sample is no better a guide than this. */
    private static final double TOLERANCE = 0.04;

    /** A cost, in bytes for each cell, at which most slices are coded. */
    private static final double DENSE = 0.1;

    private static final int STEP_TRIALS = 6;

    /** A search stops where a further stride gains less than this share. */
    private static final double LEAST_GAIN = 0.002;

    private final Sample sample;
    private final Candidates candidates;
    private final Cells cells;
    private final DirectionFit fit;

    public Planner(Sample sample, Candidates candidates, Cells cells) {
        this.sample = sample;
        this.candidates = candidates;
        this.cells = cells;
        fit = new DirectionFit(sample, candidates);
    }

    /** Returns a scheme with a lossy layer whose error has about a given norm. */
    public Scheme forError(double norm) {
        double step = STEP_PER_ERROR * norm / Math.sqrt(sample.tubes() * sample.slices());
        step = stepFor(norm, usualDirections(), candidates.mayLift(), step);
        TubeTransform tubes = cheapestTransform(step);
        return lossy(tubes.directions(), tubes.isLifted(), stepFor(norm, tubes.directions(), tubes.isLifted(), step));
    }

    /** Returns the scheme with the fewest bytes for a residual layer of a given width. */
    public Scheme forWidth(double width) {
        TubeTransform tubes = cheapestTransform(STEP_PER_WIDTH * width), none = fit.of(0, false, 1);
        IntFunction<Scheme> layered = halfOctaves -> {
            double step = useful(STEP_PER_WIDTH * width * StrictMath.pow(2, halfOctaves / 2.0));
            return new Scheme(
                    cells,
                    fit.of(tubes.directions(), tubes.isLifted(), step),
                    candidates.slices(),
                    step,
                    width,
                    Prediction.LOSSY);
        };
        Ladder steps = new Ladder(-4, 100, rung -> sample.bytes(layered.apply(rung)));
        int rung = steps.descend(0);
        Scheme best = layered.apply(rung);
        double fewest = steps.cost(rung);
        // Where many cells repeat exactly, as in still video or in labels, any transform only smears them.
        List<Scheme> plain = Arrays.stream(Prediction.values())
                .map(prediction -> new Scheme(cells, none, candidates.length(), 0, width, prediction))
                .toList();
        double[] bytes = sample.bytes(plain);
        for (int i = 0; i < bytes.length; i++) {
            best = bytes[i] < fewest ? plain.get(i) : best;
            fewest = Math.min(fewest, bytes[i]);
        }
        return best;
    }

    /** Returns the nearest step that is neither lost in rounding nor larger than any transformed number. */
    public double useful(double step) {
        double magnitude = cells.magnitude() == 0 ? 1 : cells.magnitude();
        return Math.clamp(step, 0x1p-48 * magnitude, 4 * magnitude * Math.sqrt(sample.tubes() * sample.slices()));
    }

    private int usualDirections() {
        return Math.clamp(USUAL_DIRECTIONS, candidates.fewest(), candidates.most());
    }

    private double stepFor(double norm, int directions, boolean lifted, double first) {
        StepSearch search = new StepSearch(norm, TOLERANCE, useful(first), StepSearch.USUAL_SLOPE);
        for (int trial = 0; trial < STEP_TRIALS && search.step() == useful(search.step()); trial++) {
            double error =
                    sample.lossy(lossy(directions, lifted, search.step())).error();
            if (error == 0 || search.accept(error)) {
                break;
            }
        }
        return useful(search.step());
    }

    private TubeTransform cheapestTransform(double wanted) {
        double step = useful(wanted);
        boolean lifted = candidates.mayLift();
        IntUnaryOperator count = halfOctaves -> Math.clamp(
                Math.round(usualDirections() * StrictMath.pow(2, halfOctaves / 2.0)),
                Math.max(candidates.fewest(), Math.min(1, candidates.most())),
                candidates.most());
        Map<Integer, Double> costs = new HashMap<>();
        IntToDoubleFunction cost = directions -> costs.computeIfAbsent(
                directions, _ -> sample.lossy(lossy(directions, lifted, step)).cost());
        int best = count.applyAsInt(new Ladder(-6, 20, rung -> cost.applyAsDouble(count.applyAsInt(rung))).descend(0));
        // Where most slices are coded, all directions may beat some: then nothing is left to the wavelet, which is not
        // quite orthogonal.
        if (cost.applyAsDouble(best) > DENSE * sample.tubes() * sample.slices()
                && cost.applyAsDouble(candidates.most()) < cost.applyAsDouble(best)) {
            best = candidates.most();
        }
        if (candidates.fewest() == 0 && cost.applyAsDouble(0) <= cost.applyAsDouble(best)) {
            best = 0;
        }

        return fit.of(
                best,
                lifted
                        && cost.applyAsDouble(best)
                                <= sample.lossy(lossy(best, false, step)).cost(),
                step);
    }

    private Scheme lossy(int directions, boolean lifted, double step) {
        return new Scheme(cells, fit.of(directions, lifted, step), candidates.slices(), step, 0, Prediction.LOSSY);
    }

    /** Costs on numbered rungs, each computed at most once. */
    private static final class Ladder {
        private final int lowest, highest;
        private final IntToDoubleFunction function;
        private final Map<Integer, Double> known = new HashMap<>();

        Ladder(int lowest, int highest, IntToDoubleFunction function) {
            this.lowest = lowest;
            this.highest = highest;
            this.function = function;
        }

        double cost(int rung) {
            return known.computeIfAbsent(rung, function::applyAsDouble);
        }

        /** Goes two rungs at a time while that pays, and then tries the neighbours. */
        int descend(int start) {
            int rung = start;
            for (int stride : new int[] {2, -2, 1, -1}) {
                while (rung + stride >= lowest
                        && rung + stride <= highest
                        && cost(rung + stride) < (1 - LEAST_GAIN) * cost(rung)) {
                    rung += stride;
                }
            }
            return rung;
        }
    }

    /** Returns a planner with the same sample for other cells. */
    public Planner with(Cells other) {
        return new Planner(sample, candidates, other);
    }
}
