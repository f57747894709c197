package dev.starq.io.internal.compress;

import dev.starq.TensorSvd;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Errors;
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.archive.StoredFactors;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rounds the factors of an SVD as a compression asks, and measures what is left. */
final class Rounding {

    record Result(Archive archive, ErrorStatistics variation) {}

    /** Without an error target, rounding may raise the error by this factor. */
    private static final double ALLOWED_GROWTH = 1.01;

    /** The search for a step ends once rounding takes this share of its room: with an error target, and without. */
    private static final double ENOUGH_OF_TARGET = 0.98, ENOUGH_OF_GROWTH = 0.7;

    /** Only a step that takes less of its room than this is worth a pass beyond the promised ones. */
    private static final double TOLERABLE_OF_TARGET = 0.85, TOLERABLE_OF_GROWTH = 0.4;

    /** A compression should take at most so many passes: for a fixed rank, and for any other target. */
    private static final int PASSES_FOR_RANK = 3, PASSES_FOR_TARGET = 4;

    /** The error of so few cells is erratic, and a pass over them costs next to nothing. */
    private static final int FEW_CELLS = 1 << 16, PASSES_OVER_FEW = 8;

    private final Prepared source;
    private final Compression how;
    private final Arena arena;
    private final TensorSvd svd;
    private final SortedTriplets triplets;
    private final ErrorMeter meter;
    private ErrorMeter.@Nullable Distance unrounded;

    /** @param scratch makes arenas for trial roundings */
    Rounding(Prepared source, TensorSvd svd, Compression how, Arena arena, Supplier<Arena> scratch) {
        this.source = source;
        this.svd = svd;
        this.how = how;
        this.arena = arena;
        triplets = new SortedTriplets(svd, source.raw().type().isComplex(), arena);
        meter = new ErrorMeter(source, source.validNorm().orElse(svd.error().norm()), scratch);
    }

    Result within(OptionalDouble limit) {
        Result quantised = how.precision() == Compression.Precision.AUTO ? quantised(limit) : null;
        if (quantised != null) {
            return quantised;
        }
        boolean single = how.precision() == Compression.Precision.FLOAT32;
        StoredFactors factors = triplets.asFloats(single);
        ErrorMeter.Distance distance = single ? meter.measure(_ -> factors) : unrounded();
        double error = single ? meter.relative(distance) : exactError();
        if (error > limit.orElse(Double.POSITIVE_INFINITY)) {
            throw new OutOfReachException(String.format(
                    Locale.ROOT,
                    "a relative error of %s is out of reach in %s: the least is %.3g",
                    limit.getAsDouble(),
                    factors.precision(),
                    error));
        }
        return result(factors, error, distance, 0);
    }

    /** Returns the quantised factors, or null if the error leaves no room for rounding. */
    private @Nullable Result quantised(OptionalDouble limit) {
        FactorQuantiser quantiser = new FactorQuantiser(triplets, meter);
        double error = svd.error().relative()
                * (source.patches().isEmpty() ? 1 : svd.error().norm() / meter.norm());
        int count = limit.isPresent() && svd.transform().isOrthogonal()
                ? quantiser.bestCount(error, limit.getAsDouble())
                : triplets.count();
        double dropped = IntStream.range(count, triplets.count())
                .mapToDouble(triplets::gain)
                .reduce(0, Math::hypot);
        double step = quantiser.predict(goal(count, Math.hypot(error, dropped / meter.norm()), limit));
        if (Double.isNaN(step)) {
            return null;
        }
        // Where the SVD's error is only an estimate, the pass that confirms the step measures the true one too.
        List<ErrorMeter.Distance> distances = meter.measureEach(scratch -> isErrorKnown()
                ? List.of(triplets.asIntegers(count, step, scratch))
                : List.of(triplets.asIntegers(count, step, scratch), triplets.asFloats(false)));
        unrounded = isErrorKnown() ? null : distances.getLast();
        FactorQuantiser.Result found = quantiser.correct(
                new FactorQuantiser.Result(step, meter.relative(distances.getFirst()), distances.getFirst()),
                goal(count, Math.hypot(exactError(), dropped / meter.norm()), limit),
                allowedPasses() - source.passes() - 1);
        return found == null
                ? null
                : result(
                        triplets.asIntegers(count, found.step(), arena),
                        found.error(),
                        found.distance(),
                        dropped / svd.error().norm());
    }

    private static FactorQuantiser.Goal goal(int count, double error, OptionalDouble limit) {
        return limit.isPresent()
                ? new FactorQuantiser.Goal(count, error, limit.getAsDouble(), ENOUGH_OF_TARGET, TOLERABLE_OF_TARGET)
                : new FactorQuantiser.Goal(count, error, ALLOWED_GROWTH * error, ENOUGH_OF_GROWTH, TOLERABLE_OF_GROWTH);
    }

    private int allowedPasses() {
        return source.description().shape().count() <= FEW_CELLS
                ? PASSES_OVER_FEW
                : how.truncation().fixedRank().isPresent() ? PASSES_FOR_RANK : PASSES_FOR_TARGET;
    }

    /** The SVD knows the error without rounding, unless cells are missing or an imaginary part is dropped. */
    private boolean isErrorKnown() {
        return source.patches().isEmpty() && svd.type() == source.type();
    }

    private double exactError() {
        return isErrorKnown() ? svd.error().relative() : meter.relative(unrounded());
    }

    private ErrorMeter.Distance unrounded() {
        if (unrounded == null) {
            unrounded = meter.measure(_ -> triplets.asFloats(false));
        }
        return unrounded;
    }

    private Result result(StoredFactors factors, double error, ErrorMeter.Distance distance, double dropped) {
        ErrorStatistics variation = new ErrorStatistics(
                distance, source.scan().spreads(), source.description().type());
        double relative =
                source.normalisation() == null || error == 0 ? error : distance.norm() / variation.sourceNorm();
        Errors errors = new Errors(
                relative,
                Math.hypot(svd.error().truncation(), dropped),
                svd.error().projection(),
                variation.errors());
        MissingCells missing = MissingCells.of(
                source.patches(), Grid.folded(source.description().shape(), how.axis()), arena);
        return new Result(
                new Archive(
                        source.description(),
                        ModeOrder.of(source.description().shape(), how.axis()),
                        factors,
                        missing,
                        source.normalisation(),
                        errors),
                variation);
    }
}
