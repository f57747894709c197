package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.lu.Cutoff;
import dev.starq.kernels.qr.FacewiseQr;
import dev.starq.kernels.svd.FacewiseSvd;
import java.lang.foreign.SegmentAllocator;
import java.util.Arrays;
import java.util.Objects;
import java.util.OptionalDouble;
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
 * <p>Each result is a new column-major tensor in the allocator, which the caller owns; operands are only read. An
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
    private final Execution execution;
    private final Tolerance tolerance;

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

    /** {@return a in the transform domain: n1 x n2 x p, and complex if the transform is} */
    public Tensor forward(Tensor a) {
        requireOperand("a", a);
        Domain domain = Domain.unpaired(transform, a.type());
        try (Scratch scratch = new Scratch(execution)) {
            return domain.forwardInto(
                    a,
                    Tensor.result(allocator, domain.sliceType(), a.rows(), a.columns(), domain.count(), a),
                    Sums.FAST,
                    scratch);
        }
    }

    /** {@return the tensor that has these p slices in the transform domain: n1 x n2 x n3, complex if either is} */
    public Tensor back(Tensor hat) {
        return back(hat, false);
    }

    /**
     * {@return the real part of {@link #back}} Under the DFT, {@code backReal(forward(a))} is real like a.
     */
    public Tensor backReal(Tensor hat) {
        return back(hat, true);
    }

    private Tensor back(Tensor hat, boolean real) {
        Require.filled("hat", hat);
        execution.requireApart("hat", hat);
        Require.that(hat.slices() == transform.p(), "hat is %s, but %s has %d slices", hat, transform, transform.p());
        Domain domain = Domain.unpaired(transform, hat.type());
        try (Scratch scratch = new Scratch(execution)) {
            Tensor slices = hat.type() == domain.sliceType() ? hat : scratch.copy(hat, domain.sliceType());
            if (!real || !slices.type().isComplex()) {
                return back(domain, slices, scratch, hat);
            }
            Tensor whole = scratch.tensor(slices.type(), hat.rows(), hat.columns(), transform.length());
            Tensor out = Tensor.result(allocator, hat.type().real(), hat.rows(), hat.columns(), whole.slices(), hat);
            return Compute.copy(domain.backInto(slices, 0, whole, scratch), out, execution.quiet());
        }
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
        Require.multipliable(a, b);
        requireOperand("a", a);
        requireOperand("b", b);
        if (TinyProduct.suits(a, b, transform)) {
            TinyProduct product = transform.tinyProduct(a.type().isComplex());
            Tensor out =
                    Tensor.result(allocator, product.resultType(a.type()), a.rows(), b.columns(), a.slices(), a, b);
            product.multiplyInto(a, b, out);
            execution.progress().update("facewise product", 1);
            return out;
        }
        Domain domain = Domain.of(transform, a.type());
        try (Scratch scratch = new Scratch(execution)) {
            return multiply(domain, domain.forward(a, Sums.FAST, scratch), b, scratch, a, b);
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
     * input to compare with, so the result's errors and their norm are 0.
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
        Require.that(multirank.length == transform.p(), "%d ranks do not fit %s", multirank.length, transform);
        int[] ranks = new int[domain.count()];
        for (int k = 0; k < multirank.length; k++) {
            Require.range("the rank of a slice", multirank[k], 0, Math.min(left.rows(), right.rows()));
            Require.that(
                    !domain.isMirror(k) || multirank[k] == multirank[k - 1],
                    "the ranks of conjugate slices %d and %d differ",
                    k - 1,
                    k);
            ranks[domain.computed(k)] = multirank[k];
        }
        long total = Arrays.stream(ranks).asLongStream().sum();
        Require.that(values.length == total, "the ranks call for %d values, but there are %d", total, values.length);
        for (Tensor vectors : new Tensor[] {left, right}) {
            Require.that(
                    vectors.type() == domain.sliceType()
                            && vectors.rows() > 0
                            && vectors.columns() == total
                            && vectors.slices() == 1,
                    "the vectors must be n x %d x 1 %s, but are %s",
                    total,
                    domain.sliceType(),
                    vectors);
        }
        return new TensorSvd(
                domain,
                SliceFactors.of(ranks, left, values.clone(), right),
                ApproximationError.of(0, 0, 0),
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
        return solve(scratch -> Transformed.of(a, transform, scratch), b, true);
    }

    /**
     * {@return the smallest x that brings a * x closest to b, slice by slice: n2 x m x n3} Values beyond the {@link
     * #multirank} count as 0.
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
        return solve(scratch -> Transformed.of(a, transform, scratch), b, false);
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

    /** The product of a prepared operand with b. */
    Tensor multiply(Domain domain, Tensor hat, Tensor b) {
        requireOperand("b", b);
        try (Scratch scratch = new Scratch(execution)) {
            return multiply(domain, hat, b, scratch, hat, b);
        }
    }

    private Tensor multiply(Domain domain, Tensor hat, Tensor b, Scratch scratch, Tensor... operands) {
        Tensor right = domain.forward(b, Sums.FAST, scratch);
        Tensor out = scratch.tensor(hat.type(), hat.rows(), b.columns(), hat.slices());
        Compute.multiply(hat.batch(), right.batch(), out, execution.workers("facewise product"));
        return back(domain, out, scratch, operands);
    }

    Tensor solve(Function<Scratch, Transformed> a, Tensor b, boolean strict) {
        requireOperand("b", b);
        Require.finite("b", b, execution.quiet());
        try (Scratch scratch = new Scratch(execution)) {
            Transformed data = a.apply(scratch);
            return solve(data, data.domain.forward(b, Sums.PRECISE, scratch), strict, data.inputs()[0], b);
        }
    }

    private Tensor solve(Transformed data, @Nullable Tensor right, boolean strict, Tensor... operands) {
        Tensor x = slices(data, data.columns, right == null ? data.rows : right.columns(), operands);
        return finish(data, new Solver(data, tolerance, strict).solveInto(right, x), operands);
    }

    private <T> T decompose(Tensor a, Function<Transformed, T> work) {
        requireOperand("a", a);
        try (Scratch scratch = new Scratch(execution)) {
            return work.apply(Transformed.of(a, transform, scratch));
        }
    }

    /** Room for the transformed slices of a result. Where the transform changes nothing, it is the result itself. */
    private Tensor slices(Transformed data, int rows, int columns, Tensor... operands) {
        return data.domain.changesNothing()
                ? Tensor.result(allocator, data.hat.type(), rows, columns, data.hat.slices(), operands)
                : data.scratch.tensor(data.hat.type(), rows, columns, data.hat.slices());
    }

    private Tensor finish(Transformed data, Tensor slices, Tensor... operands) {
        return data.domain.changesNothing() ? slices : back(data.domain, slices, data.scratch, operands);
    }

    private Tensor back(Domain domain, Tensor hat, Scratch scratch, Tensor... operands) {
        Tensor out =
                Tensor.result(allocator, domain.resultType(), hat.rows(), hat.columns(), transform.length(), operands);
        return domain.backInto(hat, 0, out, scratch);
    }

    private void requireOperand(String name, Tensor a) {
        Require.filled(name, a);
        execution.requireApart(name, a);
        Require.that(
                a.slices() == transform.length(),
                "%s is %s, but %s takes %d slices",
                name,
                a,
                transform,
                transform.length());
    }
}
