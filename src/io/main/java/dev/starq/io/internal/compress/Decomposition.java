package dev.starq.io.internal.compress;

import dev.starq.Execution;
import dev.starq.PartitionedTensor;
import dev.starq.StagedSvd;
import dev.starq.StarAlgebra;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.io.Compression;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The SVD that a compression asks for: chooses p where that is open, and shares an error target with the rounding.
 *
 *
 * @param wanted in place of the truncation of {@code how}
 *
 */
record Decomposition(Prepared a, Compression how, Truncation wanted, Arena arena) {

    /** The SVD uses at least this share of the squared error target; the quantiser takes the rest. */
    private static final double LEAST_SHARE = 0.5;

    /** The share at which files are usually smallest. */
    private static final double USUAL_SHARE = 0.75;

    /** The SVD keeps this factor more triplets than the rate model wants, so that the quantiser still has a choice. */
    private static final double SPARE_TRIPLETS = 1.03;

    /** Below this error, the sum of the kept squares no longer tells what is lost. */
    private static final double LEAST_PREDICTED_ERROR = 1e-4;

    /** Above this error, next to nothing is kept that a learned transform could serve. */
    private static final double MOST_LEARNED_ERROR = 0.99;

    /** Rounding to float32 adds less than this relative error. */
    private static final double FLOAT32_ERROR = 1e-7;

    /** Wasting this share of the squared error target costs about 1% of a file's size. */
    private static final double NEGLIGIBLE_SHARE = 0.04;

    /** If too few slices were staged, so many times as many come next. Each try is a pass, so a third should be rare. */
    private static final int GROWTH = 4;

    /** A ratio target starts with so many slices. */
    private static final int FIRST_FOR_RATIO = 32;

    TensorSvd svd() {
        if (!TransformChoice.isLearned(how)) {
            return underNamed();
        }
        if (wanted.fixedRank().isPresent()) {
            return under(Transform.learned(a, TransformChoice.size(how, folded()), wanted));
        }
        // U3 shows how many slices and triplets the target takes, and learning lowers the error of those.
        TensorSvd start = underNamed();
        double error = start.error().relative();
        if (error < LEAST_PREDICTED_ERROR || error > MOST_LEARNED_ERROR) {
            return start;
        }
        return under(Transform.learned(
                a, start.transform().p(), Truncation.relativeError(error * (1 + LEAST_PREDICTED_ERROR))));
    }

    private Shape folded() {
        return Grid.folded(a.description().shape(), how.axis());
    }

    private TensorSvd underNamed() {
        if (!TransformChoice.isFitted(how) || how.p().isPresent()) {
            return under(TransformChoice.make(how, a.description().shape(), TransformChoice.fitterOf(a)));
        }
        int most = TransformChoice.size(how, folded());
        PartitionedTensor tubes = new FittedOnce(a);
        Transform transform = isRatio()
                ? Transform.fitted(tubes, Math.min(most, FIRST_FOR_RATIO))
                : Transform.fitted(tubes, expectedTruncation());
        while (transform.p() < most) {
            TensorSvd svd = underPart(transform);
            if (svd != null) {
                return svd;
            }
            transform = Transform.fitted(tubes, (int) Math.min(most, (long) GROWTH * transform.p()));
        }
        return under(transform);
    }

    private TensorSvd under(Transform transform) {
        try (StagedSvd staged = stage(transform)) {
            double least = staged.error().projection();
            Truncation truncation = truncation(staged, least);
            if (least > truncation.errorLimit().orElse(least)) {
                throw new OutOfReachException(String.format(
                        Locale.ROOT,
                        "a relative error of %s is out of reach: with p = %d the least is %.6g; raise p",
                        truncation.errorLimit().orElseThrow(),
                        transform.p(),
                        least));
            }
            return staged.svd(allowingP(truncation));
        }
    }

    /** Aims at what all of U3 would give, with its leading columns. Null if they seem too few for that. */
    private @Nullable TensorSvd underPart(Transform transform) {
        try (StagedSvd staged = stage(transform)) {
            if (isRatio()) {
                double[][] kept = staged.singularValues(wanted.choosingP());
                return kept.length + spare(kept.length) > transform.p() ? null : staged.svd(wanted.choosingP());
            }
            double lost = staged.error().projection();
            if (wanted.energyShare().isPresent()) {
                double share = wanted.energyShare().getAsDouble() / ((1 - lost) * (1 + lost));
                return staged.svd(allowingP(Truncation.energy(Math.min(1, share))));
            }
            if (lost >= target(limit(staged), 0, LEAST_SHARE)) {
                return null;
            }
            Truncation truncation = truncation(staged, 0);
            return isMissingMuch(staged, truncation) ? null : staged.svd(allowingP(truncation));
        }
    }

    /** Returns whether the slices that are left out would matter, if each held as much worth keeping as the last staged ones. */
    private boolean isMissingMuch(StagedSvd staged, Truncation truncation) {
        double[][] kept = staged.singularValues(truncation);
        int last = Math.min(kept.length, spare(kept.length));
        double allowed = limit(staged) * staged.error().norm(), share = 0;
        for (int k = kept.length - last; k < kept.length; k++) {
            for (double value : kept[k]) {
                share += value / allowed * (value / allowed) / last;
            }
        }
        return share * (folded().size(2) - kept.length) > NEGLIGIBLE_SHARE;
    }

    /** So many slices at the end show whether those after them would matter. */
    private static int spare(int slices) {
        return 2 + slices / 16;
    }

    private boolean isRatio() {
        return wanted.fixedRank().isEmpty()
                && wanted.energyShare().isEmpty()
                && wanted.errorLimit().isEmpty()
                && !wanted.choosingP().equals(Truncation.thin().choosingP())
                && !wanted.choosingP().equals(Truncation.full().choosingP());
    }

    private StagedSvd stage(Transform transform) {
        return StarAlgebra.of(transform, arena, Execution.onThreads(1)).stage(a);
    }

    private Truncation allowingP(Truncation truncation) {
        return how.p().isEmpty() && how.axisP().isEmpty() ? truncation.choosingP() : truncation;
    }

    /** Returns roughly the truncation, before anything is known of the data. */
    private Truncation expectedTruncation() {
        return wanted.errorLimit().isEmpty()
                ? wanted
                : Truncation.relativeError(target(wanted.errorLimit().getAsDouble(), 0, USUAL_SHARE));
    }

    /** @param least the error that the user's choice of p makes */
    private Truncation truncation(StagedSvd staged, double least) {
        if (wanted.errorLimit().isEmpty()) {
            return wanted;
        }
        double limit = limit(staged), target = least > limit ? limit : target(limit, least, LEAST_SHARE);
        // A caller's own transform may be scaled or oblique, and then its singular values are no shares of the norm.
        boolean predictable = how.precision() == Compression.Precision.AUTO
                && how.transform().isEmpty()
                && target >= LEAST_PREDICTED_ERROR
                && staged.error().norm() > 0;
        return Truncation.relativeError(predictable ? Math.max(target, bestError(staged, target, limit)) : target);
    }

    /** Returns the SVD's error in the smallest file. Knowing it saves computing vectors that the quantiser would drop. */
    private double bestError(StagedSvd staged, double least, double limit) {
        double norm = staged.error().norm();
        double[] gains = Arrays.stream(staged.singularValues(Truncation.relativeError(least)))
                .flatMapToDouble(Arrays::stream)
                .map(value -> -value / norm)
                .sorted()
                .map(Math::abs)
                .toArray();
        int numbers = (folded().size(0) + folded().size(1)) * (a.type().isComplex() ? 2 : 1);
        RateModel model = new RateModel(gains, numbers, count -> (double) count * numbers);
        double lost = Math.max(0, 1 - model.energyFrom(0));
        int count = (int) Math.ceil(SPARE_TRIPLETS * model.bestCount(Math.sqrt(lost), limit));
        return Math.min(limit, Math.sqrt(lost + model.energyFrom(count)));
    }

    /** Returns the error target as a share of the filled tensor: the SVD sees those cells too, but only the valid ones count. */
    private double limit(StagedSvd staged) {
        double limit = wanted.errorLimit().orElseThrow();
        double validNorm = a.validNorm().orElse(0);
        return validNorm == 0 ? limit : limit * validNorm / staged.error().norm();
    }

    /** Returns the part of an error limit that the rounding leaves to the SVD. */
    private double target(double limit, double least, double quantisedShare) {
        return switch (how.precision()) {
            case AUTO -> Math.sqrt(least * least + quantisedShare * (limit * limit - least * least));
            case FLOAT64 -> limit;
            case FLOAT32 -> Math.max(least, Math.max(limit / 2, limit - FLOAT32_ERROR));
        };
    }
}
