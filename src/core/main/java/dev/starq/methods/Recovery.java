package dev.starq.methods;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;

/**
 * Recovers a tensor of low tubal rank from gross errors or missing cells, by minimising its nuclear norm under an orthogonal
 * transform or the t-product. The methods are those of Lu and others (CVPR 2016 and 2019).
 *
 * <p>NaN marks a missing cell. The defaults suit any scale of the data. A call takes about ten times the tensor's memory, however
 * many rounds it needs, and frees all but its results, which have the type of the input and come from the allocator.
 *
 * <p>An instance is immutable, and threads may share it if its allocator allows that. The methods throw {@link
 * IllegalArgumentException} for a wrong shape, for infinity, and if every cell is missing; and {@link
 * java.util.concurrent.CancellationException} on an interrupt.
 */
public final class Recovery {

    /** A tensor as the sum of two, with what the search for them found. Its numbers outlast the allocator's memory. */
    public static final class Result {
        private final Tensor lowRank, sparse;
        private final int rounds;
        private final boolean converged;
        private final List<String> warnings;

        private Result(Tensor lowRank, Tensor sparse, int rounds, boolean converged, List<String> warnings) {
            this.lowRank = lowRank;
            this.sparse = sparse;
            this.rounds = rounds;
            this.converged = converged;
            this.warnings = warnings;
        }

        /** {@return the part of low rank, with every cell filled} After a completion, it has the known cells exactly. */
        public Tensor lowRank() {
            return lowRank;
        }

        /** {@return the gross errors} It is 0 in the missing cells, and everywhere after a completion. */
        public Tensor sparse() {
            return sparse;
        }

        /** {@return how many rounds it took, each with one SVD of every slice} */
        public int rounds() {
            return rounds;
        }

        /** {@return false if the limit on the rounds ended the search} */
        public boolean converged() {
            return converged;
        }

        /** {@return what a person should know: that it did not converge, that rounding blurs the variation, or that whole slices or tubes were missing} */
        public List<String> warnings() {
            return warnings;
        }
    }

    private static final double DOUBLE_TOLERANCE = 1e-8, SINGLE_TOLERANCE = 1e-5;
    private static final int MAX_ROUNDS = 1000;

    private final Transform unit;
    private final SegmentAllocator allocator;
    private final Execution execution;
    private final OptionalDouble tolerance;
    private final int maxRounds;

    private Recovery(
            Transform unit, SegmentAllocator allocator, Execution execution, OptionalDouble tolerance, int maxRounds) {
        this.unit = unit;
        this.allocator = Objects.requireNonNull(allocator, "allocator");
        this.execution = Objects.requireNonNull(execution, "execution");
        this.tolerance = tolerance;
        this.maxRounds = maxRounds;
    }

    /**
     * {@return the methods under a transform, with results from an allocator}
     *
     * @throws IllegalArgumentException if the transform is not orthogonal
     */
    public static Recovery of(Transform transform, SegmentAllocator allocator, Execution execution) {
        return new Recovery(Transforms.unit(transform), allocator, execution, OptionalDouble.empty(), MAX_ROUNDS);
    }

    /**
     * {@return the same, ending when a round moves less than a share of the low-rank part's norm} A mean far above the variation does not count in that norm. The default is 1e-8, or 1e-5 in single precision.
     *
     * @throws IllegalArgumentException unless the share lies between 0 and 1
     */
    public Recovery withTolerance(double share) {
        require(share > 0 && share < 1, "the tolerance must be above 0 and below 1, but is " + share);
        return new Recovery(unit, allocator, execution, OptionalDouble.of(share), maxRounds);
    }

    /**
     * {@return the same with another limit on the rounds than 1000}
     *
     * @throws IllegalArgumentException if it is below 1
     */
    public Recovery withMaxRounds(int rounds) {
        require(rounds >= 1, "the rounds must be at least 1, but are " + rounds);
        return new Recovery(unit, allocator, execution, tolerance, rounds);
    }

    /** {@return robust PCA: the split of a with the least sum of the nuclear norm of one part and the weighted 1-norm of the other} */
    public Result separate(Tensor a) {
        return separate(a, 1);
    }

    /**
     * {@return the same with a multiple of the usual weight} That is 1 / sqrt(max(n1, n2)) under an orthonormal transform, and 1 / sqrt(max(n1, n2) n3) under the t-product.
     *
     * @param weight above 0; a larger one makes the sparse part sparser
     */
    public Result separate(Tensor a, double weight) {
        require(weight > 0 && Double.isFinite(weight), "the weight must be above 0 and finite, but is " + weight);
        return split(a, weight / Math.sqrt(Math.max(a.rows(), a.columns())), "separating");
    }

    /** {@return the tensor of least nuclear norm that has the cells of a that are not missing} */
    public Result complete(Tensor a) {
        return split(a, Double.POSITIVE_INFINITY, "completing");
    }

    private Result split(Tensor a, double weight, String stage) {
        ElementType type = Transforms.resultType(unit, a);
        try (Arena arena = Arena.ofShared()) {
            Observed x = Observed.of(a, type, arena);
            Tensor mask = x.mask(), sparse = Tensor.allocate(allocator, a.type(), a.rows(), a.columns(), a.slices());
            if (mask == null && Double.isInfinite(weight)) {
                return new Result(Transforms.copy(a, a.type(), allocator), sparse, 0, true, List.of());
            }
            Splitting splitting = new Splitting(x, weight, unit, execution.threads(), arena);
            double share = tolerance.orElse(type.real() == ElementType.FLOAT32 ? SINGLE_TOLERANCE : DOUBLE_TOLERANCE);
            Clipping clipping = Double.isFinite(weight) ? new Clipping(a) : null;
            boolean converged;
            do {
                if (clipping != null) {
                    clipping.apply(x.values());
                }
                converged = splitting.solve(
                        share, maxRounds, done -> execution.progress().update(stage, done));
            } while (converged && clipping != null && clipping.raise(splitting.low, x.values()));
            TensorOps ops = TensorOps.of(arena, Execution.onThreads(execution.threads()));
            if (clipping == null) {
                ops.combineInto(1, x.values(), -1, splitting.rest, splitting.low);
            } else {
                if (mask != null) {
                    ops.elementwiseProductInto(splitting.rest, mask, splitting.rest);
                }
                sparse.copyFrom(a.type().isComplex() ? splitting.rest : splitting.rest.realPart());
                clipping.restore(splitting.low, sparse);
            }
            List<String> warnings = new ArrayList<>(x.warnings());
            if (!converged) {
                warnings.add("it did not converge in " + maxRounds + " rounds");
            }
            if (splitting.coarse) {
                warnings.add("the mean is so large that rounding in " + a.type()
                        + " blurs the variation; subtract the mean first");
            }
            return new Result(
                    Transforms.copy(splitting.low, a.type(), allocator),
                    sparse,
                    splitting.rounds,
                    converged,
                    List.copyOf(warnings));
        }
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException(problem);
        }
    }
}
