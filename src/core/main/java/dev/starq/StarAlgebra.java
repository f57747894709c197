package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.lu.Cutoff;
import dev.starq.kernels.qr.FacewiseQr;
import dev.starq.kernels.svd.FacewiseSvd;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The matrix algebra that a transform gives to tensors. Every operation transforms the tubes, does the matrix
 * operation on each of the p slices, and transforms back; so it sees only the {@linkplain #project projection} of its
 * operands. They must have n3 = {@link Transform#length} slices.
 *
 * <p>A result has the type of the operands. A complex transform makes it complex, except that the DFT keeps real
 * tensors real.
 *
 * <p>Each result is a new column-major tensor in the allocator, which the caller owns; operands are only read. A method whose name
 * ends in {@code Into} overwrites a tensor of the caller instead, which must share no element with an operand. An
 * algebra is immutable, and threads may share it if its allocator allows that, as a shared or automatic arena does.
 *
 * <p>Every method throws {@link IllegalArgumentException} for an empty operand or a wrong shape or type. The
 * decompositions, and the ranks, norms and solvers that rest on them, also throw it for NaN and infinity, and throw
 * {@link ArithmeticException} if an SVD does not converge. The {@linkplain dev.starq package} lists what a closed
 * arena and an interrupt throw.
 */
public final class StarAlgebra {

    private final Transform transform;
    private final SegmentAllocator allocator;
    final Execution execution;
    final Tolerance tolerance;

    private StarAlgebra(Transform transform, SegmentAllocator allocator, Execution execution, Tolerance tolerance) {
        this.tolerance = tolerance;
        this.transform = Objects.requireNonNull(transform, "transform");
        this.allocator = Objects.requireNonNull(allocator, "allocator");
        this.execution = Objects.requireNonNull(execution, "execution");
    }

    /** {@return the algebra of a transform on all cores, with results from an allocator} */
    public static StarAlgebra of(Transform transform, SegmentAllocator allocator) {
        return of(transform, allocator, Execution.allCores());
    }

    /** {@return the algebra of a transform, with results from an allocator}  */
    public static StarAlgebra of(Transform transform, SegmentAllocator allocator, Execution execution) {
        return new StarAlgebra(transform, allocator, execution, Tolerance.ROUNDING);
    }

    /** {@return the same algebra with results from another allocator} It is cheap to make one for each round of a loop. */
    public StarAlgebra withAllocator(SegmentAllocator other) {
        return new StarAlgebra(transform, other, execution, tolerance);
    }

    /**
     * {@return the same algebra, in whose ranks and solvers singular values count as 0 up to a share of the largest of
     * all slices} Without this, they do only as far as the rounding of the element type explains them.
     *
     * @throws IllegalArgumentException unless the share is at least 0 and below 1
     */
    public StarAlgebra withTolerance(double share) {
        Require.that(share >= 0 && share < 1, "the tolerance must be at least 0 and below 1, but is %s", share);
        return new StarAlgebra(transform, allocator, execution, new Tolerance(OptionalDouble.of(share)));
    }

    /** {@return the transform that defines this algebra} */
    public Transform transform() {
        return transform;
    }

    /**
     * {@return how many slices determine a tensor of a type in the transform domain} That is p, but for real tensors under the DFT
     * p / 2 + 1: the frequencies 0, 1, 2 and so on, whose conjugates are the others.
     */
    public int computedSlices(ElementType type) {
        return Domain.of(transform, type).count();
    }

    /** {@return a in the transform domain: n1 x n2 x p, and complex if the transform is} */
    public Tensor forward(Tensor a) {
        requireOperand("a", a);
        Tensor out = Tensor.result(
                allocator, a.type().complexIf(transform.isComplex()), a.rows(), a.columns(), transform.p(), a);
        forwardInto(a, out);
        return out;
    }

    /**
     * Writes {@link #forward} into {@code out}.
     *
     * @param out with p slices, or only the {@linkplain #computedSlices computed} ones
     */
    public void forwardInto(Tensor a, Tensor out) {
        requireOperand("a", a);
        Domain domain = domainOf(a.type(), out.slices());
        Require.output("out", out, domain.sliceType(), a.rows(), a.columns(), domain.count(), a);
        execution.requireApart("out", out);
        try (Scratch scratch = new Scratch(execution)) {
            domain.forwardInto(a, out, Sums.FAST, scratch);
        }
    }

    /** {@return the tensor that has these p slices in the transform domain: n1 x n2 x n3, complex if either is} */
    public Tensor back(Tensor hat) {
        return back(hat, hat.type().complexIf(transform.isComplex()));
    }

    /**
     * {@return the real part of {@link #back}} Under the DFT, {@code backReal(forward(a))} is real like a.
     *
     * @param hat with p slices, or only the {@linkplain #computedSlices computed} ones
     */
    public Tensor backReal(Tensor hat) {
        return back(hat, hat.type().real());
    }

    private Tensor back(Tensor hat, ElementType type) {
        Require.filled("hat", hat);
        Tensor out = Tensor.result(allocator, type, hat.rows(), hat.columns(), transform.length(), hat);
        backInto(hat, out);
        return out;
    }

    /** Writes {@link #back} into a complex {@code out}, or {@link #backReal} into a real one, of the precision of {@code hat}. */
    public void backInto(Tensor hat, Tensor out) {
        Require.filled("hat", hat);
        execution.requireApart("hat", hat);
        boolean real = !out.type().isComplex();
        Domain domain = domainOf(real ? hat.type().real() : hat.type().complex(), hat.slices());
        if (hat.slices() != domain.count()) {
            throw new IllegalArgumentException(
                    "hat is " + hat + ", but " + transform + " has " + transform.p() + " slices");
        }
        ElementType sliceType = hat.type().complexIf(transform.isComplex() || !real);
        Require.output(
                "out", out, real ? sliceType.real() : sliceType, hat.rows(), hat.columns(), transform.length(), hat);
        execution.requireApart("out", out);
        try (Scratch scratch = new Scratch(execution)) {
            Tensor slices = hat.type() == sliceType ? hat : scratch.copy(hat, sliceType);
            if (sliceType == out.type() || domain.count() < transform.p()) {
                domain.backInto(slices, 0, out, scratch);
            } else {
                Tensor whole = scratch.tensor(sliceType, hat.rows(), hat.columns(), transform.length());
                Compute.copy(domain.backInto(slices, 0, whole, scratch), out, execution.quiet());
            }
        }
    }

    /** Returns the domain of half of the spectrum if so many slices can only mean that, and otherwise of all of it. */
    private Domain domainOf(ElementType type, int slices) {
        boolean half = slices < transform.p() && slices == computedSlices(type);
        return half ? Domain.of(transform, type) : Domain.unpaired(transform, type);
    }

    /** {@return a, taken forward and back: all of it that this algebra sees} */
    public Tensor project(Tensor a) {
        requireOperand("a", a);
        Domain domain = Domain.of(transform, a.type());
        try (Scratch scratch = new Scratch(execution)) {
            return back(domain, domain.forward(a, Sums.FAST, scratch), scratch, a);
        }
    }

    /** {@return the star product a * b: n1 x m x n3 times m x n2 x n3, of one type} */
    public Tensor multiply(Tensor a, Tensor b) {
        requireFactors(a, b);
        Tensor out = result(Domain.of(transform, a.type()), a.rows(), b.columns(), a, b);
        return multiply(a, b, out);
    }

    /** Writes {@link #multiply} into {@code out}. */
    public void multiplyInto(Tensor a, Tensor b, Tensor out) {
        requireFactors(a, b);
        requireResult(Domain.of(transform, a.type()), out, a.rows(), b.columns(), a, b);
        multiply(a, b, out);
    }

    private void requireFactors(Tensor a, Tensor b) {
        Require.multipliable(a, b);
        requireOperand("a", a);
        requireOperand("b", b);
    }

    private Tensor multiply(Tensor a, Tensor b, Tensor out) {
        if (TinyProduct.suits(a, b, transform)) {
            transform.tinyProduct(a.type().isComplex()).multiplyInto(a, b, out);
            execution.progress().update("facewise product", 1);
            return out;
        }
        Domain domain = Domain.of(transform, a.type());
        try (Scratch scratch = new Scratch(execution)) {
            domain.multiplyInto(domain.forward(a, Sums.FAST, scratch), b, out, scratch);
            return out;
        }
    }

    /**
     * {@return a, transformed once for many products and solves}
     *
     * @throws IllegalArgumentException if an element is not finite
     */
    public Operand prepare(Tensor a) {
        requireOperand("a", a);
        Domain domain = Domain.of(transform, a.type());
        double norm = Require.finite("a", a, execution.quiet());
        Tensor hat = Tensor.result(allocator, domain.sliceType(), a.rows(), a.columns(), domain.count(), a);
        try (Scratch scratch = new Scratch(execution)) {
            return new Operand(this, domain, domain.forwardInto(a, hat, Sums.PRECISE, scratch), norm);
        }
    }

    /** {@return the conjugate transpose a': n2 x n1 x n3} */
    public Tensor transpose(Tensor a) {
        requireOperand("a", a);
        Domain domain = Domain.of(transform, a.type());
        try (Scratch scratch = new Scratch(execution)) {
            Tensor hat = scratch.tensor(domain.sliceType(), a.columns(), a.rows(), domain.count());
            return back(
                    domain, Compute.adjoint(domain.forward(a, Sums.FAST, scratch), hat, execution.quiet()), scratch, a);
        }
    }

    /** {@return the n x n x n3 identity for operands of a type} */
    public Tensor identity(ElementType type, int n) {
        Require.range("n", n, 1, Integer.MAX_VALUE);
        Domain domain = Domain.of(transform, type);
        try (Scratch scratch = new Scratch(execution)) {
            Tensor ones = scratch.tensor(domain.sliceType(), 1, 1, domain.count());
            for (int k = 0; k < ones.slices(); k++) {
                ones.set(0, 0, k, 1);
            }
            Tensor tube =
                    domain.backInto(ones, 0, scratch.tensor(domain.resultType(), 1, 1, transform.length()), scratch);
            Tensor identity = Tensor.allocate(allocator, tube.type(), n, n, transform.length());
            for (int i = 0; i < n; i++) {
                identity.tube(i, i).copyFrom(tube);
            }
            return identity;
        }
    }

    /**
     * {@return the star-Q SVD of a} If the transform {@linkplain Transform#isOrthogonal is orthogonal}, no tensor of
     * the same multirank in this algebra is closer to a.
     *
     * @throws IllegalArgumentException if the rank exceeds min(n1, n2), or the target is out of reach
     */
    public TensorSvd svd(Tensor a, Truncation truncation) {
        requireOperand("a", a);
        truncation.requireFits(a.rows(), a.columns());
        return decompose(a, data -> data.svd(truncation, allocator, execution));
    }

    /**
     * {@return the first half of the SVD of a tensor that is visited in blocks} It takes one pass over the tubes. The
     * caller closes the result.
     *
     * @throws IllegalArgumentException if n3 is not the transform's length, or an element is not finite
     */
    public StagedSvd stage(PartitionedTensor a) {
        Require.that(
                a.size(Mode.THREE) == transform.length(),
                "a has %d slices, but %s takes %d",
                a.size(Mode.THREE),
                transform,
                transform.length());
        return new StagedSvd(new PartitionedSpectrum(a, Domain.of(transform, a.type())), allocator, execution);
    }

    /**
     * {@return an SVD put together from stored factors, which are not copied} The triplets of all slices stand side by
     * side, in the order of the slices. Negative frequencies of a real tensor's DFT are left out. There is no
     * input to compare with, so the result's errors and their norm are NaN, until {@link TensorSvd#withError} gives them.
     *
     * @param type that of the tensor that was decomposed
     * @param multirank p ranks
     * @param left n1 x r x 1, of the type of the transformed slices
     * @param values r numbers
     * @param right n2 x r x 1
     * @throws IllegalArgumentException if the ranks, values and vectors do not fit each other
     */
    public TensorSvd assemble(ElementType type, int[] multirank, Tensor left, double[] values, Tensor right) {
        Domain domain = Domain.of(transform, type);
        return new TensorSvd(
                domain,
                SliceFactors.of(domain, multirank, left, values, right),
                ApproximationError.UNKNOWN,
                allocator,
                execution);
    }

    /**
     * {@return the error of every rank k and every p up to this transform's, which must be orthogonal}
     *
     * @throws IllegalArgumentException if the transform is not orthogonal
     */
    public ErrorSurface errors(Tensor a) {
        Require.that(
                transform.isOrthogonal(),
                "errors follow from singular values only under an orthogonal transform, not %s",
                transform);
        return decompose(a, ErrorSurface::new);
    }

    /** {@return the numerical rank of each of the p slices} {@link #withTolerance} says which values count as 0. */
    public int[] multirank(Tensor a) {
        return decompose(a, data -> {
            double[][] values = data.values();
            Cutoff cutoff = tolerance.cutoff(data, () -> Spectrum.largest(values));
            return data.domain.unfold(i -> (int) Arrays.stream(values[i])
                    .filter(value -> value > cutoff.at(values[i][0]))
                    .count());
        });
    }

    /** {@return the singular values of each of the p slices, descending} They are as accurate as those of the {@link #svd}. */
    public double[][] singularValues(Tensor a) {
        return decompose(a, data -> {
            double[][] values = SliceFactors.values(data.hat, data.scratch);
            return Arrays.stream(data.domain.unfold(i -> i))
                    .mapToObj(i -> values[i].clone())
                    .toArray(double[][]::new);
        });
    }

    /** {@return the star-Q rank: the largest entry of the {@link #multirank}} */
    public int rank(Tensor a) {
        return Arrays.stream(multirank(a)).max().orElse(0);
    }

    /** {@return the sum of the {@link #multirank}} */
    public long implicitRank(Tensor a) {
        return Arrays.stream(multirank(a)).asLongStream().sum();
    }

    /** {@return the thin QR of a} */
    public TensorQr qr(Tensor a) {
        return decompose(a, data -> {
            Tensor hat = data.hat;
            int k = Math.min(hat.rows(), hat.columns());
            Tensor q = slices(data, hat.rows(), k, a), r = slices(data, k, hat.columns(), a, q);
            FacewiseQr.decompose(hat.batch(), q.batch(), r.batch(), execution.workers("slice QRs"));
            return new TensorQr(finish(data, q, a), finish(data, r, a));
        });
    }

    /**
     * {@return the L for which L * L' is a Hermitian a} Each of its frontal slices is lower triangular.
     *
     * @throws IllegalArgumentException if a differs from its {@link #transpose} in more than the last half of the digits
     * @throws ArithmeticException if a slice is not positive definite
     */
    public Tensor cholesky(Tensor a) {
        return decompose(
                a, data -> finish(data, data.hermitian().choleskyInto(slices(data, a.rows(), a.rows(), a)), a));
    }

    /**
     * {@return the eigendecomposition of a Hermitian a}
     *
     * @throws IllegalArgumentException if a differs from its {@link #transpose} in more than the last half of the digits
     */
    public TensorEigen eigen(Tensor a) {
        return decompose(
                a,
                data -> new TensorEigen(new TensorSvd(
                        data.domain, data.hermitian().eigen(), ApproximationError.UNKNOWN, allocator, execution)));
    }

    /**
     * {@return f(a) for a Hermitian a: the tensor with its eigenvectors, and f of its eigenvalues} Where a slice is not positive
     * definite, eigenvalues within rounding of 0 count as 0.
     *
     * @param f such as {@code Math::sqrt}, {@code Math::log} or {@code Math::exp}; it runs on the calling thread
     * @throws IllegalArgumentException if a differs from its {@link #transpose} in more than the last half of the digits
     * @throws ArithmeticException if f is not finite at an eigenvalue
     */
    public Tensor function(Tensor a, DoubleUnaryOperator f) {
        return decompose(
                a, data -> finish(data, data.hermitian().functionInto(f, slices(data, a.rows(), a.rows(), a)), a));
    }

    /**
     * {@return the tensor whose product with a square a is the identity}
     *
     * @throws ArithmeticException if a slice is singular to working precision
     */
    public Tensor inverse(Tensor a) {
        Require.that(a.rows() == a.columns(), "only square slices have an inverse, but a is %s", a);
        return decompose(a, data -> solve(data, null, true, a));
    }

    /** {@return the Moore-Penrose inverse: n2 x n1 x n3} Values beyond the {@link #multirank} count as 0. */
    public Tensor pseudoInverse(Tensor a) {
        return decompose(a, data -> solve(data, null, false, a));
    }

    /**
     * {@return the x for which a * x is b, by LU with partial pivoting: n x m x n3} It is faster and more accurate than a
     * product with the {@link #inverse}.
     *
     * @param a n x n x n3
     * @param b n x m x n3, of a's type
     * @throws ArithmeticException if a slice is singular to working precision
     */
    public Tensor solve(Tensor a, Tensor b) {
        Require.matching(
                a,
                b,
                a.rows() == a.columns() && a.rows() == b.rows() && a.slices() == b.slices(),
                "solve needs n x n x n3 and n x m x n3");
        requireOperand("a", a);
        return solve(a, b, true);
    }

    /**
     * {@return the smallest x that brings a * x closest to b, slice by slice: n2 x m x n3} Values beyond the {@link #multirank} count as 0, unless the slice is of full rank once its rows and columns are scaled alike.
     *
     * @param b n1 x m x n3, of a's type
     */
    public Tensor leastSquares(Tensor a, Tensor b) {
        Require.matching(
                a,
                b,
                a.rows() == b.rows() && a.slices() == b.slices(),
                "least squares needs n1 x n2 x n3 and n1 x m x n3");
        requireOperand("a", a);
        return solve(a, b, false);
    }

    /** {@return the largest singular value of any slice} */
    public double spectralNorm(Tensor a) {
        return decompose(a, data -> Spectrum.largest(data.estimatedValues()));
    }

    /**
     * {@return the sum of all singular values, over |c| squared for a scale c} That is the dual of the spectral norm;
     * for the t-product it is the usual sum over n3.
     */
    public double nuclearNorm(Tensor a) {
        return decompose(a, data -> data.domain.nuclearNorm(data.values()));
    }

    /**
     * {@return a with every singular value lowered by tau, to no less than 0: the proximal map of the nuclear norm}
     *
     * @throws IllegalArgumentException if tau is negative
     */
    public Tensor threshold(Tensor a, double tau) {
        return shrink(a, tau).tensor();
    }

    /**
     * {@return the {@link #threshold} of a, with its multirank and nuclear norm} Both come at no cost.
     *
     * @throws IllegalArgumentException if tau is negative
     */
    public Shrinkage shrink(Tensor a, double tau) {
        Require.that(tau >= 0, "tau must not be negative, but is %s", tau);
        return decompose(a, data -> {
            Tensor hat = slices(data, a.rows(), a.columns(), a);
            double[][] kept = data.shrinkInto(tau, hat);
            return new Shrinkage(
                    finish(data, hat, a),
                    data.domain.unfold(i -> kept[i].length),
                    data.domain.nuclearNorm(kept),
                    new Tensor[kept.length]);
        });
    }

    /**
     * {@return nearly the {@link #shrink(Tensor, double)} of a tensor that differs little from the one before} It takes one step of
     * subspace iteration from the last vectors, which is much faster while few values are kept. Repeated on one tensor, it converges to the exact result; let an exact call confirm the end of a loop.
     *
     * @param last the result of this algebra for the tensor before; its memory may have been freed or reused
     * @throws IllegalArgumentException if tau is negative, or {@code last} is of another shape or type
     */
    public Shrinkage shrink(Tensor a, double tau, Shrinkage last) {
        Require.that(tau >= 0, "tau must not be negative, but is %s", tau);
        Domain domain = Domain.of(transform, a.type());
        Tensor before = last.tensor();
        Require.that(
                before.layout().shape().equals(a.layout().shape())
                        && before.type() == domain.resultType()
                        && last.vectors.length == domain.count()
                        && last.multirank().length == transform.p(),
                "the last result, %s, is not one for %s under %s",
                before,
                a,
                transform);
        if (FacewiseSvd.isSmall(a.batch())) {
            return shrink(a, tau);
        }
        int[] multirank = last.multirank();
        return decompose(a, data -> {
            Tensor hat = slices(data, a.rows(), a.columns(), a);
            Tracking tracking = new Tracking(data.hat, tau, hat, execution);
            tracking.shrinkFrom(
                    IntStream.range(0, domain.count())
                            .map(i -> multirank[domain.firstOf(i)])
                            .toArray(),
                    last.vectors);
            return new Shrinkage(
                    finish(data, hat, a),
                    domain.unfold(i -> tracking.kept[i].length),
                    domain.nuclearNorm(tracking.kept),
                    tracking.vectors);
        });
    }

    private Tensor solve(Tensor a, Tensor b, boolean strict) {
        requireOperand("b", b);
        Require.finite("b", b, execution.quiet());
        return decompose(a, data -> solve(data, data.domain.forward(b, Sums.PRECISE, data.scratch), strict, a, b));
    }

    private Tensor solve(Transformed data, @Nullable Tensor right, boolean strict, Tensor... operands) {
        Tensor x = slices(data, data.columns, right == null ? data.rows : right.columns(), operands);
        return finish(
                data,
                new Solver(data.hat, Solver.judge(data, tolerance, strict, strict || right != null), data.scratch)
                        .solveInto(right, x),
                operands);
    }

    private <T> T decompose(Tensor a, Function<Transformed, T> work) {
        requireOperand("a", a);
        try (Scratch scratch = new Scratch(execution)) {
            return work.apply(Transformed.of(a, transform, scratch));
        }
    }

    /** Returns room for the transformed slices of a result. Where the transform changes nothing, it is the result itself. */
    private Tensor slices(Transformed data, int rows, int columns, Tensor... operands) {
        return data.domain.changesNothing()
                ? Tensor.result(allocator, data.hat.type(), rows, columns, data.hat.slices(), operands)
                : data.scratch.tensor(data.hat.type(), rows, columns, data.hat.slices());
    }

    private Tensor finish(Transformed data, Tensor slices, Tensor... operands) {
        return data.domain.changesNothing() ? slices : back(data.domain, slices, data.scratch, operands);
    }

    private Tensor back(Domain domain, Tensor hat, Scratch scratch, Tensor... operands) {
        return domain.backInto(hat, 0, result(domain, hat.rows(), hat.columns(), operands), scratch);
    }

    /** Returns a new tensor for a result. */
    Tensor result(Domain domain, int rows, int columns, Tensor... operands) {
        return Tensor.result(allocator, domain.resultType(), rows, columns, transform.length(), operands);
    }

    void requireResult(Domain domain, Tensor out, int rows, int columns, Tensor... operands) {
        Require.output("out", out, domain.resultType(), rows, columns, transform.length(), operands);
        execution.requireApart("out", out);
    }

    void requireOperand(String name, Tensor a) {
        Require.filled(name, a);
        execution.requireApart(name, a);
        if (a.slices() != transform.length()) {
            throw new IllegalArgumentException(
                    name + " is " + a + ", but " + transform + " takes " + transform.length() + " slices");
        }
    }
}
