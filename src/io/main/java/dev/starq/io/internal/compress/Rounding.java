package dev.starq.io.internal.compress;

import dev.starq.TensorSvd;
import dev.starq.formats.array.Grid;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Errors;
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.archive.StoredFactors;
import java.lang.foreign.Arena;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Rounds the factors of an SVD as a compression asks, and measures what is left. */
final class Rounding {

    record Result(Archive archive, HiddenVariation variation) {}

    /** Without an error target, rounding may raise the error by this factor. */
    private static final double ALLOWED_GROWTH = 1.01;

    /** Each try of a step costs a pass, so the search ends once rounding takes this share of its room: with a target, and without. */
    private static final double ENOUGH_OF_TARGET = 0.98, ENOUGH_OF_GROWTH = 0.7;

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
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "a relative error of %s is out of reach in %s: the least is %.3g",
                    limit.getAsDouble(),
                    factors.precision(),
                    error));
        }
        return result(factors, error, distance, 0);
    }

    /** Null if the error leaves no room for rounding. */
    private @Nullable Result quantised(OptionalDouble limit) {
        Quantiser quantiser = new Quantiser(triplets, meter);
        double error = exactError(), dropped = 0;
        int count = limit.isPresent() && svd.transform().isOrthogonal()
                ? quantiser.bestCount(error, limit.getAsDouble())
                : triplets.count();
        for (int t = count; t < triplets.count(); t++) {
            dropped = Math.hypot(dropped, triplets.gain(t));
        }
        Quantiser.Result found = limit.isPresent()
                ? quantiser.round(
                        count, Math.hypot(error, dropped / meter.norm()), limit.getAsDouble(), ENOUGH_OF_TARGET)
                : quantiser.round(count, error, ALLOWED_GROWTH * error, ENOUGH_OF_GROWTH);
        return found == null
                ? null
                : result(
                        triplets.asIntegers(count, found.step(), arena),
                        found.error(),
                        found.distance(),
                        dropped / svd.error().norm());
    }

    /** The error without rounding. The SVD knows it, unless cells are missing or an imaginary part is dropped. */
    private double exactError() {
        return source.patches().isEmpty() && svd.type() == source.raw().type()
                ? svd.error().relative()
                : meter.relative(unrounded());
    }

    private ErrorMeter.Distance unrounded() {
        if (unrounded == null) {
            unrounded = meter.measure(_ -> triplets.asFloats(false));
        }
        return unrounded;
    }

    private Result result(StoredFactors factors, double error, ErrorMeter.Distance distance, double dropped) {
        HiddenVariation variation = new HiddenVariation(distance, meter.spreads());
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
                new Archive(source.description(), how.axis(), factors, missing, source.normalisation(), errors),
                variation);
    }
}
