package dev.starq;

import dev.starq.kernels.Batch;
import java.lang.foreign.SegmentAllocator;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;

/**
 * A core tensor times an orthonormal matrix along some modes: the paper's baselines {@link TensorOps#hosvd} and {@link
 * TensorOps#stackedSvd}. Its tensors live in the allocator of the operations that made it.
 *
 * <p>It is immutable as long as nobody writes to those, and threads may share it if the allocator allows that.
 */
public final class Tucker {

    private final Tensor core;
    private final Map<Mode, Tensor> factors;
    private final Layout shape;
    private final SegmentAllocator allocator;
    private final Execution execution;
    private final ApproximationError error;

    private Tucker(
            Tensor a,
            double norm,
            Tensor core,
            Map<Mode, Tensor> factors,
            SegmentAllocator allocator,
            Scratch scratch) {
        this.core = core;
        this.factors = factors;
        this.shape = a.layout();
        this.allocator = allocator;
        this.execution = scratch.execution();
        double kept = norm == 0 ? 0 : Compute.norm(core, execution.quiet()) / norm, lost = (1 - kept) * (1 + kept);
        double relativeError;
        if (norm == 0) {
            relativeError = 0;
        } else if (lost >= Transformed.trustedShare(a.type())) {
            relativeError = Math.sqrt(lost);
        } else {
            Tensor residual = apply(core, factors, false, scratch);
            relativeError =
                    Compute.norm(Compute.add(residual, a, -1, 0, residual, execution.quiet()), execution.quiet())
                            / norm;
        }
        error = ApproximationError.of(norm, relativeError, 0);
    }

    static Tucker fit(Tensor a, Map<Mode, Integer> ranks, SegmentAllocator allocator, Execution execution) {
        double norm = Require.finite("the tensor", a, execution.quiet());
        Map<Mode, Tensor> factors = new EnumMap<>(Mode.class);
        ranks.forEach((mode, rank) -> factors.put(
                mode,
                keep(Compute.leadingVectors(a, mode, rank, execution.workers("fitting a mode")), a.type(), allocator)));
        try (Scratch scratch = new Scratch(execution)) {
            return new Tucker(
                    a, norm, keep(apply(a, factors, true, scratch), a.type(), allocator), factors, allocator, scratch);
        }
    }

    /**
     * {@return the k2 at which the HOSVD at (n1, k2, p) stores as much as the star-Q SVD of rank k with p slices} It is
     * rounded down, to no less than 1 and no more than n2.
     *
     * @throws IllegalArgumentException if k is not from 1 to min(n1, n2), or p is below 1
     */
    public static int equalStorageRank(int n1, int n2, int k, int p) {
        double k2 = (starStorage(n1, n2, k, p) - (double) n1 * n1) / ((double) n1 * p + n2);
        return Math.clamp((long) k2, 1, n2);
    }

    /** {@return the same as {@link #equalStorageRank} for the HOSVD at (k2, k2, p), and no more than min(n1, n2)} */
    public static int equalStorageSquareRank(int n1, int n2, int k, int p) {
        double sides = (double) n1 + n2;
        double k2 = (Math.sqrt(sides * sides + 4 * starStorage(n1, n2, k, p) * p) - sides) / (2.0 * p);
        return Math.clamp((long) k2, 1, Math.min(n1, n2));
    }

    /** {@return the input, multiplied along each mode by the conjugate transpose of its factor} */
    public Tensor core() {
        return core;
    }

    /** {@return the n x k x 1 matrix of orthonormal columns along a mode, unless that mode is left as it is} */
    public Optional<Tensor> factor(Mode mode) {
        return Optional.ofNullable(factors.get(mode));
    }

    /** {@return the distance from the input to the reconstruction, all of it counted as truncation} */
    public ApproximationError error() {
        return error;
    }

    /** {@return the numbers in the core and the factors} */
    public long storage() {
        return core.elementCount()
                + factors.values().stream().mapToLong(Tensor::elementCount).sum();
    }

    /** {@return n1 n2 n3 over the {@link #storage}} */
    public double compressionRatio() {
        return (double) shape.count() / storage();
    }

    /**
     * {@return the approximation: n1 x n2 x n3}
     *
     * @throws IllegalStateException if the arena is closed
     */
    public Tensor reconstruct() {
        Require.open("the core", core);
        try (Scratch scratch = new Scratch(execution)) {
            return keep(apply(core, factors, false, scratch), core.type(), allocator);
        }
    }

    private static double starStorage(int n1, int n2, int k, int p) {
        Require.range("k", k, 1, Math.min(n1, n2));
        Require.range("p", p, 1, Integer.MAX_VALUE);
        return (double) k * p * ((double) n1 + n2);
    }

    private static Tensor apply(Tensor a, Map<Mode, Tensor> factors, boolean adjoint, Scratch scratch) {
        Tensor result = a;
        for (Map.Entry<Mode, Tensor> factor : factors.entrySet()) {
            Batch m = adjoint
                    ? factor.getValue().batch().adjoint()
                    : factor.getValue().batch();
            Layout next = result.layout().resized(factor.getKey(), (int) m.rows());
            Tensor out = scratch.tensor(a.type(), next.n1(), next.n2(), next.n3());
            result = Compute.modeProduct(
                    1, result, factor.getKey(), m, 0, out, scratch.execution().workers("mode product"));
        }
        return result;
    }

    private static Tensor keep(Tensor a, ElementType type, SegmentAllocator allocator) {
        return Tensor.blank(allocator, type, a.rows(), a.columns(), a.slices()).copyFrom(a);
    }
}
