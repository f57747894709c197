package dev.starq.io.archive;

import dev.starq.ApproximationError;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.io.array.Dataset;
import java.lang.foreign.Arena;
import java.util.Locale;

/** Turns a dataset into an archive: decomposes it, rounds the factors, and measures what is left. */
public final class Compressor {

    /** How the factors are stored. */
    public enum Precision {
        /** As integers, as coarse as the error allows; as float64 if it allows no rounding. */
        AUTO,
        FLOAT64,
        FLOAT32
    }

    /** Without an error target, rounding may raise the error by this factor. */
    private static final double ROUNDING = 1.01;

    /** With one, the SVD uses this share of the squared error; the quantiser then drops more where that pays. */
    private static final double TRUNCATION_SHARE = 0.5;

    /** Rounding to float32 adds less than this relative error. */
    private static final double FLOAT32_ERROR = 1e-7;

    private final Dataset dataset;
    private final Tensor a;
    private final Precision precision;
    private final Arena arena;
    private final Execution execution;
    private final MissingCells missing;
    /** Over the cells that are not missing. */
    private final double validNorm;

    /** Fills in the missing cells of the dataset, so fit a transform after this. */
    public Compressor(Dataset dataset, Precision precision, Arena arena, Execution execution) {
        this.dataset = dataset;
        this.a = dataset.tensor();
        this.precision = precision;
        this.arena = arena;
        this.execution = execution;
        missing = MissingCells.fill(dataset);
        try (Arena scratch = Arena.ofConfined()) {
            validNorm = validNorm(
                    missing.count() == 0
                            ? a
                            : Tensor.allocate(scratch, a.type(), a.rows(), a.columns(), a.slices())
                                    .copyFrom(a));
        }
    }

    /** Keeps what the truncation says. */
    public Archive compress(Transform transform, Truncation truncation) {
        TensorSvd svd = StarAlgebra.of(transform, arena, execution).svd(a, truncation);
        Triplets triplets = new Triplets(svd, a, arena, execution);
        if (precision != Precision.AUTO) {
            return asFloats(svd, triplets);
        }
        double error = exactError(svd, triplets);
        Quantiser.Result result =
                new Quantiser(triplets, validNorm, this::measure).round(triplets.count(), error, ROUNDING * error, 0.7);
        return result == null ? asFloats(svd, triplets) : archive(result.factors(), result.error(), svd.error(), 0);
    }

    /** Makes the smallest archive that restores the valid cells within a relative error. */
    public Archive compressWithin(Transform transform, double limit, boolean choosingP) {
        StarAlgebra star = StarAlgebra.of(transform, arena, execution);
        double least = transform.p() == transform.length()
                ? 0
                : star.svd(a, Truncation.rank(1)).error().projection();
        // The SVD sees the filled cells too; what it may lose is a share of the valid ones.
        double whole = validNorm == 0 || missing.count() == 0 ? limit : limit * validNorm / a.norm();
        double target = switch (precision) {
            case AUTO -> Math.sqrt(least * least + TRUNCATION_SHARE * (whole * whole - least * least));
            case FLOAT64 -> whole;
            case FLOAT32 -> Math.max(least, Math.max(whole / 2, whole - FLOAT32_ERROR));
        };
        Truncation truncation = Truncation.relativeError(least > whole ? whole : target);
        TensorSvd svd = star.svd(a, choosingP ? truncation.choosingP() : truncation);
        Triplets triplets = new Triplets(svd, a, arena, execution);
        if (precision == Precision.AUTO) {
            Quantiser quantiser = new Quantiser(triplets, validNorm, this::measure);
            double error = exactError(svd, triplets), dropped = 0;
            int count = transform.isOrthogonal() ? quantiser.bestCount(error, limit) : triplets.count();
            for (int t = count; t < triplets.count(); t++) {
                dropped = Math.hypot(dropped, triplets.gain(t));
            }
            Quantiser.Result result = quantiser.round(count, Math.hypot(error, dropped / validNorm), limit, 0.98);
            if (result != null) {
                return archive(
                        result.factors(),
                        result.error(),
                        svd.error(),
                        dropped / svd.error().norm());
            }
        }
        Archive archive = asFloats(svd, triplets);
        if (archive.errors().relative() > limit) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "a relative error of %s is out of reach in %s: the least is %.3g",
                    limit,
                    archive.precision(),
                    archive.errors().relative()));
        }
        return archive;
    }

    private Archive asFloats(TensorSvd svd, Triplets triplets) {
        boolean single = precision == Precision.FLOAT32;
        Factors factors = triplets.asFloats(single);
        return archive(factors, single ? measure(factors) : exactError(svd, triplets), svd.error(), 0);
    }

    /** The error without rounding. The SVD knows it, unless cells are missing or an imaginary part is dropped. */
    private double exactError(TensorSvd svd, Triplets triplets) {
        return missing.count() == 0 && svd.type() == a.type()
                ? svd.error().relative()
                : measure(triplets.asFloats(false));
    }

    private Archive archive(Factors factors, double relative, ApproximationError error, double dropped) {
        Errors errors = new Errors(relative, Math.hypot(error.truncation(), dropped), error.projection());
        return new Archive(dataset.description(), dataset.axis(), factors, missing, errors);
    }

    private double measure(Factors factors) {
        try (Arena scratch = Arena.ofShared()) {
            Tensor residual =
                    TensorOps.of(scratch, execution).subtract(a, factors.restore(0, a.slices(), scratch, execution));
            return validNorm == 0 ? 0 : validNorm(residual) / validNorm;
        }
    }

    /** Overwrites the missing cells. */
    private double validNorm(Tensor tensor) {
        missing.zero(tensor);
        return tensor.norm();
    }
}
