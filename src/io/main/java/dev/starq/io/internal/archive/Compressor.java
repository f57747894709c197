package dev.starq.io.internal.archive;

import dev.starq.PartitionedTensor;
import dev.starq.TensorSvd;
import dev.starq.io.Compression;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Shape;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns an array into an archive, wherever it lies: decomposes it, rounds the factors, and measures what is left. */
public final class Compressor {

    /** Without an error target, rounding may raise the error by this factor. */
    private static final double ROUNDING = 1.01;

    /** Each try of a step costs a pass, so the search ends once rounding takes this share of its room. */
    private static final double ENOUGH_OF_TARGET = 0.98;

    private static final double ENOUGH_OF_ROUNDING = 0.7;

    private final Description description;
    private final Compression how;
    private final Arena arena;
    private final @Nullable Survey survey;
    private final TensorSvd svd;
    private final Triplets triplets;
    private final Gauge gauge;

    private Compressor(
            PartitionedTensor raw, Description description, Compression how, Arena arena, Supplier<Arena> scratch) {
        this.description = description;
        this.how = how;
        this.arena = arena;
        survey = Survey.of(raw, description);
        PartitionedTensor a = survey == null ? raw : survey.filling().over(raw);
        svd = new Decomposition(a, Grid.folded(description.shape(), how.axis()), how, survey, arena).svd();
        triplets = new Triplets(svd, raw.type().isComplex(), arena);
        gauge = survey == null
                ? new Gauge(raw, null, svd.error().norm(), scratch)
                : new Gauge(raw, survey.filling(), survey.validNorm(), scratch);
    }

    /** Refuses what is sure to fail, before a pass is spent on it. */
    public static void check(Description description, Compression how) {
        if (description.shape().count() == 0) {
            throw new IllegalArgumentException("the array " + description + " is empty");
        }
        Shape folded = Grid.folded(description.shape(), how.axis());
        int most = Math.min(folded.size(0), folded.size(1)),
                rank = how.truncation().fixedRank().orElse(1);
        if (rank > most) {
            throw new IllegalArgumentException("rank must be from 1 to " + most + ", but is " + rank);
        }
        Transforms.size(how, folded);
    }

    /**
     * Compresses an array that was {@linkplain #check checked}.
     *
     * @param raw in double precision; its blocks are copies
     * @param arena for the archive's factors
     * @param scratch makes arenas for trial roundings
     */
    public static Archive compress(
            PartitionedTensor raw, Description description, Compression how, Arena arena, Supplier<Arena> scratch) {
        return new Compressor(raw, description, how, arena, scratch).round();
    }

    private Archive round() {
        OptionalDouble limit = how.truncation().errorLimit();
        Archive archive = how.precision() == Compression.Precision.AUTO ? quantised(limit) : null;
        if (archive != null) {
            return archive;
        }
        boolean single = how.precision() == Compression.Precision.FLOAT32;
        Factors factors = triplets.asFloats(single);
        double error = single ? gauge.measure(_ -> factors) : exactError();
        if (error > limit.orElse(Double.POSITIVE_INFINITY)) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "a relative error of %s is out of reach in %s: the least is %.3g",
                    limit.getAsDouble(),
                    factors.precision(),
                    error));
        }
        return archive(factors, error, 0);
    }

    /** Null if the error leaves no room for rounding. */
    private @Nullable Archive quantised(OptionalDouble limit) {
        Quantiser quantiser = new Quantiser(triplets, gauge);
        double error = exactError(), dropped = 0;
        int count = limit.isPresent() && svd.transform().isOrthogonal()
                ? quantiser.bestCount(error, limit.getAsDouble())
                : triplets.count();
        for (int t = count; t < triplets.count(); t++) {
            dropped = Math.hypot(dropped, triplets.gain(t));
        }
        Quantiser.Result result = limit.isPresent()
                ? quantiser.round(
                        count, Math.hypot(error, dropped / gauge.norm()), limit.getAsDouble(), ENOUGH_OF_TARGET)
                : quantiser.round(count, error, ROUNDING * error, ENOUGH_OF_ROUNDING);
        return result == null
                ? null
                : archive(
                        triplets.asIntegers(count, result.step(), arena),
                        result.error(),
                        dropped / svd.error().norm());
    }

    /** The error without rounding. The SVD knows it, unless cells are missing or an imaginary part is dropped. */
    private double exactError() {
        return survey == null && svd.type() == gauge.source().type()
                ? svd.error().relative()
                : gauge.measure(_ -> triplets.asFloats(false));
    }

    private Archive archive(Factors factors, double relative, double dropped) {
        Errors errors = new Errors(
                relative,
                Math.hypot(svd.error().truncation(), dropped),
                svd.error().projection());
        List<MaskPatch> patches = survey == null ? List.of() : survey.patches();
        MissingCells missing = MissingCells.of(patches, factors.frame(), description.ignoreValue(), arena);
        return new Archive(description, how.axis(), factors, missing, errors);
    }
}
