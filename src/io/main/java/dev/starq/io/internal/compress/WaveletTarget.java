package dev.starq.io.internal.compress;

import dev.starq.codec.Planner;
import dev.starq.codec.Scheme;
import dev.starq.codec.StepSearch;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.cells.Moments;
import dev.starq.io.internal.cells.Spread;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Codes tiles again and again, until their decoded error just meets a relative target.
 *
 * @param arena for the bytes of all passes
 */
record WaveletTarget(double target, Arena arena) {
    /** How far below the target an error may end. Each percent costs one or two of the bytes. */
    private static final double TOLERANCE = 0.003;

    /** After so many passes, any that meets the target will do. */
    private static final int USUAL_PASSES = 5, MAX_PASSES = 40;

    /** A small miss is made up by a few tiles, whose squared error changes by at most this share. Unequal steps cost about its square. */
    private static final double MOST_CHANGE = 0.25;

    /** Normalised slices are weighted anew, at most so often, while the worst errs this much more than the average. */
    private static final int WEIGHTINGS = 3;

    private static final double UNEVEN = 1.08;

    /** With a finer step than this, integers may well be smaller without any loss; with a finer one than its inverse, they are. */
    private static final double FINE_STEP = 2.5;

    TilePass code(TileJob job) {
        if (job.how().isNormalised()) {
            return normalised(job, WEIGHTINGS);
        }
        Description description = job.source().description();
        Planner planner = job.planner(false);
        Scheme scheme = planner.forError(
                target * (job.source().scannedNorm() / job.reader().units().scale()));
        if (scheme.step() > FINE_STEP
                || description.type().hasNan()
                || description.coding().isPacked()
                || job.magnitude() >= 0x1p51
                || job.how().p().isPresent()) {
            return search(planner, TilePass.of(job, scheme, null, arena));
        }
        TilePass exact = TilePass.of(job, planner.with(job.cells(true)).forWidth(1), null, arena);
        return scheme.step() < 1 / FINE_STEP
                ? exact
                : smaller(exact, search(planner, TilePass.of(job, scheme, null, arena)));
    }

    /** Codes a normalised array. The target is that of the worst slice, so those that err most are magnified, and the others shrunk. */
    private TilePass normalised(TileJob job, int weightings) {
        Planner planner = job.planner(false);
        long varying = job.scan().spreads().stream()
                .map(Spread::all)
                .filter(all -> all.deviation() > 0)
                .mapToLong(Moments::count)
                .sum();
        TilePass pass = TilePass.of(job, planner.forError(target * Math.sqrt((double) varying)), null, arena);
        ErrorStatistics variation = pass.variation();
        double average = Math.sqrt(IntStream.range(0, job.scan().spreads().size())
                .mapToDouble(variation::share)
                .filter(share -> share > 0)
                .map(share -> share * share)
                .average()
                .orElse(0));
        return weightings == 0 || variation.errors().worstSliceError() <= UNEVEN * average
                ? search(planner, pass)
                : normalised(
                        job.with(job.source().magnified(k -> Math.clamp(variation.share(k) / average, 0.8, 4))),
                        weightings - 1);
    }

    private static double error(TilePass pass) {
        return pass.job().how().isNormalised() ? pass.variation().errors().worstSliceError() : pass.relativeError();
    }

    private static TilePass smaller(TilePass one, TilePass other) {
        return one.bytes() <= other.bytes() ? one : other;
    }

    private TilePass search(Planner planner, TilePass first) {
        int[] all = IntStream.range(0, first.tiles().size()).toArray(),
                few = first.job().how().isNormalised() ? all : enoughTiles(first);
        TilePass found = search(planner, first, few);
        if (error(found) > target && few.length < all.length) {
            found = search(planner, first, all);
        }
        if (error(found) > target) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "an error of %s is out of reach%s; the least is about %.3g",
                    target,
                    first.scheme().slices() < first.job().scan().spreads().size()
                            ? " with p = " + first.scheme().slices()
                            : "",
                    error(found)));
        }
        return found;
    }

    private int[] enoughTiles(TilePass pass) {
        int[] order = TileSurvey.scattered(pass.job().tiling()).toArray();
        double error = pass.relativeError(), needed = Math.abs(error * error - target * target) / MOST_CHANGE;
        double
                unit =
                        error
                                / pass.distances().stream()
                                        .mapToDouble(ErrorMeter.Distance::norm)
                                        .reduce(0, Math::hypot),
                held = 0;
        int count = 0;
        while (count < order.length && (count < 2 || !(held >= needed))) {
            held += Math.pow(unit * pass.distances().get(order[count++]).norm(), 2);
        }
        return Arrays.stream(order, 0, count).sorted().toArray();
    }

    /** Varies the step of some tiles. Returns the smallest pass that meets the target, or else the nearest. */
    private TilePass search(Planner planner, TilePass first, int[] chosen) {
        double error = error(first), step = first.scheme().step();
        double share = chosen.length == first.tiles().size()
                ? 1
                : Math.pow(first.relativeError(Arrays.stream(chosen)) / error, 2);
        StepSearch search = new StepSearch(target, TOLERANCE, step, StepSearch.USUAL_SLOPE * share);
        TilePass best = first;
        for (int passes = 1;
                !search.accept(error)
                        && passes < (error(best) <= target ? USUAL_PASSES : MAX_PASSES)
                        && planner.useful(search.step()) != step;
                passes++) {
            step = planner.useful(search.step());
            TilePass pass = first.recoded(chosen, (float) (step / first.scheme().step()), arena);
            error = error(pass);
            // Dropped slices leave an error that no step removes.
            if (first.scheme().slices() < first.job().scan().spreads().size()
                    && error > target
                    && error > 0.999 * error(best)
                    && (double) pass.bytes() > 1.5 * (double) best.bytes()) {
                break;
            }
            best = error <= target && error(best) <= target ? smaller(best, pass) : error < error(best) ? pass : best;
        }
        return best;
    }
}
