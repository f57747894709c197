package dev.starq;

import dev.starq.kernels.svd.FacewiseSvd;
import dev.starq.kernels.svd.Factors;
import java.lang.foreign.SegmentAllocator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;

/**
 * The operations that need no transform: sums, mode products, and products and SVDs slice by slice.
 *
 * <p>A method whose name ends in {@code Into} overwrites tensors of the caller and takes nothing from the
 * allocator. An output must share no element with the other operands, except that an operation on single elements may
 * write to an operand itself. {@link Tensor#broadcast} repeats an operand along a mode. An operand whose factor is 0 is not
 * read, so NaN in it does not spread.
 *
 * <p>A method that returns a {@link SliceStatus} for each slice does not throw for a bad one. It fills the results of that slice with
 * NaN, and judges each slice on its own.
 *
 * <p>The other results are new column-major tensors in the allocator, which the caller owns. An instance is immutable,
 * and threads may share it if its allocator allows that.
 *
 * <p>Every method throws {@link IllegalArgumentException} for a wrong shape or type, and for an output that is read-
 * only, overlaps an operand or repeats an element; the SVDs with vectors also for NaN and infinity. If a call is interrupted or its
 * arena is closed, an output may be partly written.
 */
public final class TensorOps {

    private final SegmentAllocator allocator;
    private final Execution execution;

    private TensorOps(SegmentAllocator allocator, Execution execution) {
        this.allocator = Objects.requireNonNull(allocator, "allocator");
        this.execution = Objects.requireNonNull(execution, "execution");
    }

    /** {@return operations on all cores, with results from an allocator} */
    public static TensorOps of(SegmentAllocator allocator) {
        return of(allocator, Execution.allCores());
    }

    /** {@return operations with results from an allocator} */
    public static TensorOps of(SegmentAllocator allocator, Execution execution) {
        return new TensorOps(allocator, execution);
    }

    /** {@return a + b, for tensors of one shape and type} */
    public Tensor add(Tensor a, Tensor b) {
        return combine(1, a, 1, b);
    }

    /** {@return a - b, for tensors of one shape and type} */
    public Tensor subtract(Tensor a, Tensor b) {
        return combine(1, a, -1, b);
    }

    /** {@return alpha a + beta b, for tensors of one shape and type} */
    public Tensor combine(double alpha, Tensor a, double beta, Tensor b) {
        return Compute.combine(alpha, a, beta, b, resultLike(a, b), execution.quiet());
    }

    /** Writes {@link #combine} into {@code out}, which may be a or b. */
    public void combineInto(double alpha, Tensor a, double beta, Tensor b, Tensor out) {
        Compute.combine(alpha, a, beta, b, outputLike(a, b, out), execution.quiet());
    }

    /** {@return the product of each element of a with that of b, for tensors of one shape and type} */
    public Tensor elementwiseProduct(Tensor a, Tensor b) {
        return Compute.multiplyElements(a, b, resultLike(a, b), execution.quiet());
    }

    /** Writes {@link #elementwiseProduct} into {@code out}, which may be a or b. */
    public void elementwiseProductInto(Tensor a, Tensor b, Tensor out) {
        Compute.multiplyElements(a, b, outputLike(a, b, out), execution.quiet());
    }

    /**
     * {@return a with the magnitude of each element lowered by tau, to no less than 0: the proximal map of the 1-norm}
     *
     * @throws IllegalArgumentException if tau is negative
     */
    public Tensor softThreshold(Tensor a, double tau) {
        Require.that(tau >= 0, "tau must not be negative, but is %s", tau);
        return Compute.softThreshold(a, tau, resultLike(a, a), execution.quiet());
    }

    /** Writes {@link #softThreshold} into {@code out}, which may be a. */
    public void softThresholdInto(Tensor a, double tau, Tensor out) {
        Require.that(tau >= 0, "tau must not be negative, but is %s", tau);
        Compute.softThreshold(a, tau, outputLike(a, a, out), execution.quiet());
    }

    /**
     * {@return the sum of the products of the elements of a and b, for tensors of one shape and type} For complex ones it
     * is the real part of that sum with a conjugated, which is the inner product that goes with the norm.
     */
    public double innerProduct(Tensor a, Tensor b) {
        requireAlike(a, b);
        return Compute.innerProduct(a, b, execution.quiet());
    }

    /** {@return the sums of the fibres along a mode, in which the result has size 1} They are added in double precision. */
    public Tensor sum(Tensor a, Mode mode) {
        return sum(1, a, mode);
    }

    /** {@return the means of the fibres along a mode, in which the result has size 1} */
    public Tensor mean(Tensor a, Mode mode) {
        return sum(1.0 / a.size(mode), a, mode);
    }

    private Tensor sum(double factor, Tensor a, Mode mode) {
        Require.filled("a", a);
        Layout shape = a.layout().resized(mode, 1);
        Tensor out = Tensor.result(allocator, a.type(), shape.n1(), shape.n2(), shape.n3(), a);
        Tensor ones =
                Scratch.onHeap(a.type().wide(), 1, 1, 1).setAll((_, _, _) -> 1).broadcast(Mode.TWO, a.size(mode));
        return Compute.modeProduct(factor, a, mode, ones.batch(), 0, out, execution.quiet());
    }

    /** {@return a times a number} */
    public Tensor scale(Tensor a, double factor) {
        return scale(a, factor, 0);
    }

    /** {@return a times a complex number; complex, unless a is real and {@code imaginary} is 0} */
    public Tensor scale(Tensor a, double real, double imaginary) {
        Require.open("a", a);
        Tensor out = Tensor.result(allocator, a.type().complexIf(imaginary != 0), a.rows(), a.columns(), a.slices(), a);
        return Compute.scale(a, real, imaginary, out, execution.quiet());
    }

    /**
     * {@return a with every fibre along a mode multiplied by a matrix}
     *
     * @param m p x n x 1 and of a's type, where n is a's size along the mode; the result has size p there
     */
    public Tensor modeProduct(Tensor a, Mode mode, Tensor m) {
        Layout shape = modeProductShape(a, mode, m);
        Tensor out = Tensor.blank(allocator, a.type(), shape.n1(), shape.n2(), shape.n3());
        modeProductInto(a, mode, m, out);
        return out;
    }

    /** Writes {@link #modeProduct} into {@code out}. */
    public void modeProductInto(Tensor a, Mode mode, Tensor m, Tensor out) {
        modeProductInto(1, a, mode, m, 0, out);
    }

    /** Sets {@code out} to alpha times the {@link #modeProduct}, plus beta times itself. */
    public void modeProductInto(double alpha, Tensor a, Mode mode, Tensor m, double beta, Tensor out) {
        Layout shape = modeProductShape(a, mode, m);
        Require.output("out", out, a.type(), shape.n1(), shape.n2(), shape.n3(), a, m);
        Compute.modeProduct(alpha, a, mode, m.batch(), beta, out, execution.workers("mode product"));
    }

    /**
     * {@return the matrix products of the frontal slices: n1 x m x n3 times m x n2 x n3} For a transposed operand,
     * pass a {@linkplain Tensor#transposeSlices transposed} view, and for an adjoint also a {@linkplain Tensor#conjugate conjugated} one.
     */
    public Tensor facewiseProduct(Tensor a, Tensor b) {
        Require.multipliable(a, b);
        Tensor out = Tensor.blank(allocator, a.type(), a.rows(), b.columns(), a.slices());
        facewiseProductInto(a, b, out);
        return out;
    }

    /** Writes {@link #facewiseProduct} into {@code out}. */
    public void facewiseProductInto(Tensor a, Tensor b, Tensor out) {
        facewiseProductInto(1, a, b, 0, out);
    }

    /** Sets {@code out} to alpha times the {@link #facewiseProduct}, plus beta times itself. */
    public void facewiseProductInto(double alpha, Tensor a, Tensor b, double beta, Tensor out) {
        Require.multipliable(a, b);
        Require.output("out", out, a.type(), a.rows(), b.columns(), a.slices(), a, b);
        Compute.multiply(alpha, a.batch(), b.batch(), beta, out, execution.workers("facewise product"));
    }

    /** {@return the conjugate transpose of every frontal slice: n2 x n1 x n3} */
    public Tensor facewiseTranspose(Tensor a) {
        Require.open("a", a);
        return Compute.adjoint(
                a, Tensor.result(allocator, a.type(), a.columns(), a.rows(), a.slices(), a), execution.quiet());
    }

    /**
     * Writes the k leading singular triplets of every frontal slice, so that a slice is near {@code u diag(values)
     * v'}. For results that are allocated, use {@link StarAlgebra#svd} with {@link Transform#identity}.
     *
     * @param u n1 x k x n3, for a k from 1 to min(n1, n2); if k is that minimum, it may be n1 x n1 x n3
     * @param values k x 1 x n3, of the real type of a's precision
     * @param v n2 x k x n3; if k is the minimum, it may be n2 x n2 x n3
     */
    public void facewiseSvdInto(Tensor a, Tensor u, Tensor values, Tensor v) {
        Require.filled("a", a);
        int k = values.rows(), size = Math.min(a.rows(), a.columns());
        Require.range("the number of values in a slice", k, 1, size);
        int uCols = k == size && u.columns() > k ? a.rows() : k, vCols = k == size && v.columns() > k ? a.columns() : k;
        Require.output("u", u, a.type(), a.rows(), uCols, a.slices(), a);
        Require.output("v", v, a.type(), a.columns(), vCols, a.slices(), a, u);
        Require.output("values", values, a.type().real(), k, 1, a.slices(), a, u, v);
        Require.finite("a", a, execution.quiet());
        FacewiseSvd.decompose(
                a.batch(),
                new Factors(u.batch(), values.batch(), v.batch()),
                new double[0],
                execution.workers("slice SVDs"));
    }

    /**
     * Writes the singular values of every frontal slice, descending, without their vectors.
     *
     * @param values min(n1, n2) x 1 x n3, of the real type of a's precision
     * @return the status of each slice
     */
    public List<SliceStatus> facewiseSingularValuesInto(Tensor a, Tensor values) {
        return Facewise.singularValues(a, values, execution);
    }

    /**
     * Writes the x for which each frontal slice of a times that of x is that of b, by LU with partial pivoting.
     *
     * @param a n x n x n3
     * @param b n x m x n3, of a's type; a {@linkplain Tensor#broadcast repeated} identity matrix gives the inverses
     * @param x like b
     * @return the status of each slice
     */
    public List<SliceStatus> facewiseSolveInto(Tensor a, Tensor b, Tensor x) {
        return Facewise.solve(a, b, x, execution);
    }

    /**
     * Writes the lower triangular L for which L L' is each Hermitian frontal slice.
     *
     * @param lower like a
     * @return the status of each slice
     */
    public List<SliceStatus> facewiseCholeskyInto(Tensor a, Tensor lower) {
        return Facewise.hermitian(a, lower, null, execution, slices -> slices.choleskyInto(lower));
    }

    /**
     * Writes the eigenvalues of every Hermitian frontal slice, descending, and their eigenvectors as columns.
     *
     * @param values n x 1 x n3, of the real type of a's precision
     * @param vectors like a
     * @return the status of each slice
     */
    public List<SliceStatus> facewiseEigenInto(Tensor a, Tensor values, Tensor vectors) {
        return Facewise.hermitian(a, vectors, values, execution, slices -> slices.eigenInto(values, vectors));
    }

    /**
     * Writes f of every Hermitian frontal slice, as {@link StarAlgebra#function} defines it.
     *
     * @param out like a
     * @return the status of each slice
     */
    public List<SliceStatus> facewiseFunctionInto(Tensor a, DoubleUnaryOperator f, Tensor out) {
        return Facewise.hermitian(a, out, null, execution, slices -> slices.functionInto(f, out));
    }

    /**
     * {@return the truncated higher-order SVD at multilinear rank (k1, k2, k3)} It stores k1 k2 k3 + n1 k1 + n2 k2 +
     * n3 k3 numbers.
     */
    public Tucker hosvd(Tensor a, int k1, int k2, int k3) {
        execution.requireApart("a", a);
        Require.filled("a", a);
        Require.range("k1", k1, 1, a.rows());
        Require.range("k2", k2, 1, a.columns());
        Require.range("k3", k3, 1, a.slices());
        return Tucker.fit(a, Map.of(Mode.ONE, k1, Mode.TWO, k2, Mode.THREE, k3), allocator, execution);
    }

    /**
     * {@return the rank-k SVD of the frontal slices stacked into one (n1 n3) x n2 matrix} It stores k (n1 n3 + n2)
     * numbers: V as the factor of mode 2, and U S as the core.
     */
    public Tucker stackedSvd(Tensor a, int k) {
        execution.requireApart("a", a);
        Require.filled("a", a);
        Require.range("k", k, 1, Math.min((long) a.rows() * a.slices(), a.columns()));
        return Tucker.fit(a, Map.of(Mode.TWO, k), allocator, execution);
    }

    private Tensor resultLike(Tensor a, Tensor b) {
        requireAlike(a, b);
        return Tensor.result(allocator, a.type(), a.rows(), a.columns(), a.slices(), a, b);
    }

    /** Each element is read before it is written, so an operand may be the very same view. */
    private static Tensor outputLike(Tensor a, Tensor b, Tensor out) {
        requireAlike(a, b);
        Require.open("out", out);
        Require.output("out", out, a.type(), a.rows(), a.columns(), a.slices());
        for (Tensor operand : new Tensor[] {a, b}) {
            if (!Overlap.isSameView(operand, out)) {
                Require.apart("out", out, operand);
            }
        }
        return out;
    }

    private static void requireAlike(Tensor a, Tensor b) {
        boolean same = a.rows() == b.rows() && a.columns() == b.columns() && a.slices() == b.slices();
        Require.matching(a, b, same, "the shapes differ");
    }

    private static Layout modeProductShape(Tensor a, Mode mode, Tensor m) {
        Require.open("a", a, "m", m);
        Require.filled("a", a);
        Require.matrix("m", m);
        Require.that(a.type() == m.type(), "the element types differ: a is %s, m is %s", a, m);
        Require.that(
                m.columns() == a.size(mode),
                "m needs a column for each index of mode %s: a is %s, m is %s",
                mode,
                a,
                m);
        return a.layout().resized(mode, m.rows());
    }
}
