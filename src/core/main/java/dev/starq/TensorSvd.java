package dev.starq;

import dev.starq.kernels.dense.Norms;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntFunction;

/**
 * A star-Q SVD, held in the transform domain: slice k there is {@code leftVectors(k) diag(singularValues(k))
 * rightVectors(k)'}, at a rank of its own.
 *
 * <p>Values descend. The first entry of largest magnitude in each right vector is real and positive, and equal values
 * are ordered by the row of that entry. The vectors, and every tensor made here, live in the allocator of the algebra
 * that made this result.
 */
public final class TensorSvd {

    private static final int MIN_STRIP_ELEMENTS = 1 << 20;

    private final Domain domain;
    private final SliceFactors factors;
    private final ApproximationError error;
    private final SegmentAllocator allocator;
    private final Execution execution;

    TensorSvd(
            Domain domain,
            SliceFactors factors,
            ApproximationError error,
            SegmentAllocator allocator,
            Execution execution) {
        this.domain = domain;
        this.factors = factors;
        this.error = error;
        this.allocator = allocator;
        this.execution = execution;
    }

    static TensorSvd compute(Transformed data, Truncation truncation, SegmentAllocator allocator) {
        Tensor hat = data.hat;
        Domain domain = data.domain;
        Execution execution = data.scratch.execution();
        double projection = data.projectionError();
        int[] ranks = switch (truncation.kind) {
            case FULL, THIN -> SliceFactors.uniform(hat.slices(), Math.min(hat.rows(), hat.columns()));
            case RANK -> SliceFactors.uniform(hat.slices(), (int) truncation.target);
            case ENERGY, ERROR, RATIO -> RankSelection.choose(data, truncation, projection);
        };
        SliceFactors factors = SliceFactors.allocate(
                hat,
                ranks,
                truncation.kind == Truncation.Kind.FULL,
                (type, n1, n2, n3) -> Tensor.blank(allocator, type, n1, n2, n3));
        double[] tails = Arrays.copyOf(
                factors.decompose(hat.range(Mode.THREE, 0, ranks.length), execution.workers("slice SVDs")),
                hat.slices());

        ApproximationError error;
        if (domain.transform().isOrthogonal()) {
            for (int i = 0; i < tails.length; i++) {
                double lost = i < ranks.length ? tails[i] : hat.slice(i).norm();
                tails[i] = data.relative(lost * domain.transform().backGain()) * Math.sqrt(domain.weight(i));
            }
            double dropped = Norms.of(tails, ranks.length, tails.length);
            error = ApproximationError.of(data.norm, Norms.of(tails, 0, ranks.length), Math.hypot(projection, dropped));
        } else {
            error = ApproximationError.of(
                    data.norm, data.distanceTo(factors.multiplyInto(data.scratch.like(hat), data.scratch)), 0);
        }
        return new TensorSvd(domain.leading(ranks.length), factors, error, allocator, execution);
    }

    /** {@return the transform of this result: the algebra's, or its leading columns if the truncation chose p} */
    public Transform transform() {
        return domain.transform();
    }

    /** {@return the element type of the reconstruction} */
    public ElementType type() {
        return domain.resultType();
    }

    /** {@return the distance from the input to the reconstruction} */
    public ApproximationError error() {
        return error;
    }

    /** {@return how many triplets each of the p slices keeps} */
    public int[] multirank() {
        int[] ranks = new int[transform().size()];
        Arrays.setAll(ranks, k -> factors.rank(domain.computed(k)));
        return ranks;
    }

    /** {@return the largest entry of the multirank} */
    public int rank() {
        return Arrays.stream(multirank()).max().orElse(0);
    }

    /** {@return the sum of the multirank} */
    public long implicitRank() {
        return Arrays.stream(multirank()).asLongStream().sum();
    }

    /** {@return the numbers that the paper counts: implicit rank times (n1 + n2), and n3 p unless Q is the identity} */
    public long storage() {
        return implicitRank() * ((long) factors.rows() + factors.columns())
                + (long) transform().storagePerColumn() * transform().size();
    }

    /** {@return n1 n2 n3 over the {@link #storage}, which counts as at least 1} */
    public double compressionRatio() {
        return (double) factors.rows() * factors.columns() * transform().length() / Math.max(1, storage());
    }

    /** {@return the kept singular values of slice k} */
    public double[] singularValues(int k) {
        return factors.values(computed(k));
    }

    /**
     * {@return the left vectors of slice k as columns: n1 x rank x 1, or n1 x n1 x 1 after a full SVD} This is a view,
     * except for a negative frequency of a real tensor's DFT, which is made as the conjugate of the slice before it.
     */
    public Tensor leftVectors(int k) {
        return mirrored(k, factors.left(computed(k)));
    }

    /** {@return the right vectors of slice k as columns, like {@link #leftVectors} with n2 for n1} */
    public Tensor rightVectors(int k) {
        return mirrored(k, factors.right(computed(k)));
    }

    /** {@return the paper's U: n1 x rank x n3, or n1 x n1 x n3 after a full SVD} Lower ranks are padded with zeros. */
    public Tensor u() {
        return spatial(factors::left);
    }

    /** {@return the paper's f-diagonal S, so that U * S * V' is the reconstruction} */
    public Tensor s() {
        try (Scratch scratch = new Scratch(execution)) {
            Tensor hat = scratch.zeros(domain.sliceType(), width(factors::left), width(factors::right), domain.count());
            for (int i = 0; i < domain.count(); i++) {
                double[] values = factors.values(i);
                for (int j = 0; j < values.length; j++) {
                    hat.set(j, j, i, values[j]);
                }
            }
            return back(hat, scratch);
        }
    }

    /** {@return the paper's V, like {@link #u} with n2 for n1} */
    public Tensor v() {
        return spatial(factors::right);
    }

    /** {@return the approximation: n1 x n2 x n3} */
    public Tensor reconstruct() {
        return reconstruct(0, transform().length());
    }

    /** {@return frontal slice k of the approximation} */
    public Tensor reconstructSlice(int k) {
        return reconstruct(k, k + 1);
    }

    /** {@return the frontal slices {@code from} up to {@code to} of the approximation, without building the others} */
    public Tensor reconstruct(int from, int to) {
        Require.range("the first slice", from, 0, transform().length() - 1);
        Require.range("the end of the slices", to, from + 1, transform().length());
        Require.open("the factors", factors.left(0));
        Tensor out = Tensor.blank(allocator, type(), factors.rows(), factors.columns(), to - from);
        // In strips of columns, so that the transformed slices take about as much memory as the result.
        long room = Math.max(MIN_STRIP_ELEMENTS, out.elementCount());
        int width = Math.clamp(room / factors.rows() / domain.count(), 1, factors.columns());
        for (int first = 0, end; first < factors.columns(); first = end) {
            end = first + Math.min(width, factors.columns() - first);
            try (Scratch scratch = new Scratch(execution)) {
                Tensor hat = scratch.tensor(domain.sliceType(), factors.rows(), end - first, domain.count());
                domain.backInto(
                        factors.multiplyInto(hat, first, scratch), from, out.range(Mode.TWO, first, end), scratch);
            }
        }
        return out;
    }

    @Override
    public String toString() {
        return "star-Q SVD of implicit rank " + implicitRank() + " under " + transform() + ", error " + error;
    }

    private int computed(int k) {
        return domain.computed(Objects.checkIndex(k, transform().size()));
    }

    private Tensor mirrored(int k, Tensor vectors) {
        if (!domain.isMirror(k)) {
            return vectors;
        }
        Tensor conjugate = Tensor.blank(allocator, vectors.type(), vectors.rows(), vectors.columns(), 1);
        return Compute.adjoint(vectors.transposeSlices(), conjugate, execution.quiet());
    }

    /** At least 1, so that the spatial factors of a zero tensor can still be multiplied. */
    private int width(IntFunction<Tensor> vectors) {
        return Math.max(Math.max(1, rank()), vectors.apply(0).columns());
    }

    private Tensor spatial(IntFunction<Tensor> vectors) {
        Require.open("the factors", vectors.apply(0));
        try (Scratch scratch = new Scratch(execution)) {
            Tensor hat = scratch.zeros(domain.sliceType(), vectors.apply(0).rows(), width(vectors), domain.count());
            for (int i = 0; i < domain.count(); i++) {
                Tensor columns = vectors.apply(i);
                Compute.copy(columns, hat.slice(i).range(Mode.TWO, 0, columns.columns()), execution.quiet());
            }
            return back(hat, scratch);
        }
    }

    private Tensor back(Tensor hat, Scratch scratch) {
        return domain.backInto(
                hat,
                0,
                Tensor.blank(
                        allocator,
                        type(),
                        hat.rows(),
                        hat.columns(),
                        transform().length()),
                scratch);
    }
}
