package dev.starq;

import dev.starq.kernels.Workers;
import java.io.Serializable;
import java.lang.foreign.SegmentAllocator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A linear map from tubes of length n3 to p numbers, and its way back. For an n3 x p matrix Q with orthonormal
 * columns, forward is the mode-3 product with Q' and back is that with Q. With p = n3 nothing is lost, and the algebra
 * is star-M.
 *
 * <p>A transform is an immutable value on the Java heap. It serves tensors of every element type.
 *
 * <p>Threads may share one, and it belongs to no arena. Every factory throws {@link IllegalArgumentException} unless a given p is from 1 to n3 and its tensor, if it takes one, is finite and as described.
 */
public final class Transform {

    /** A Q that was stored as float32 is this far from orthonormal. */
    private static final double MAX_DEFECT = 1e-6;

    /** Rounding leaves this much; such a Q is used exactly as it is. */
    private static final double ROUNDING_DEFECT = 2e-14;

    /** Beyond this, a round trip through M loses more than half of the digits. */
    private static final double MAX_CONDITION = 1e8;

    private final String name;
    private final Basis basis;
    private final Scale scale;
    /** This is the spectral norm of the inverse of a general M, and 0 for orthonormal columns. */
    private final double inverseNorm;

    /** The products for real and for complex operands are made on first use. Threads that race make equal ones. */
    private final @Nullable TinyProduct[] tinyProducts = new TinyProduct[2];

    /** A domain for each element type, with and without pairing, is made on first use. */
    private final @Nullable Domain[] domains = new Domain[8];

    /** The c of W = c Q. */
    record Scale(double re, double im) implements Serializable {
        static final Scale ONE = new Scale(1, 0);

        double magnitude() {
            return Math.hypot(re, im);
        }
    }

    /** A transform on its way to another JVM. */
    record Parts(String name, Basis basis, Scale scale, double inverseNorm) implements Serializable {
        Transform assemble() {
            return new Transform(name, basis, scale, inverseNorm);
        }
    }

    private Transform(String name, Basis basis, Scale scale, double inverseNorm) {
        this.name = name;
        this.basis = basis;
        this.scale = scale;
        this.inverseNorm = inverseNorm;
    }

    private Transform(String name, Basis basis) {
        this(name, basis, Scale.ONE, 0);
    }

    /** {@return the transform that keeps the first p of n3 slices as they are, without a multiplication} */
    public static Transform identity(int n3, int p) {
        requireSizes(n3, p);
        return new Transform("identity", new IdentityBasis(n3, p));
    }

    /** {@return the p lowest frequencies of the orthonormal DCT-II} Long tubes take O(n3 log n3) each. */
    public static Transform dct(int n3, int p) {
        requireSizes(n3, p);
        return new Transform("dct", new FourierBasis(FourierBasis.Kind.COSINE, n3, p));
    }

    /**
     * {@return the p lowest frequencies of the unitary DFT, in the order 0, 1, -1, 2, -2 and so on} Real tensors give
     * real results, at about half the work. Long tubes take O(n3 log n3) each.
     *
     * @param p odd or n3, so that each frequency comes with its negative
     */
    public static Transform dft(int n3, int p) {
        requireSizes(n3, p);
        Require.that(
                p % 2 == 1 || p == n3,
                "p must be odd or %d for the DFT, which keeps conjugate pairs together, but is %d",
                n3,
                p);
        return new Transform("dft", new FourierBasis(FourierBasis.Kind.COMPLEX, n3, p));
    }

    /** {@return the unnormalised DFT, whose algebra is the classic t-product} */
    public static Transform tProduct(int n3) {
        return dft(n3, n3).scaled(Math.sqrt(n3));
    }

    /** {@return the p coarsest Haar wavelets} For an n3 that is no power of two, odd intervals split unevenly. */
    public static Transform haar(int n3, int p) {
        requireSizes(n3, p);
        return new Transform("haar", DenseBasis.of(count -> Matrices.haar(n3, count), p));
    }

    /** {@return the first p columns of a uniformly random orthogonal matrix, which the seed and n3 determine} */
    public static Transform random(int n3, int p, long seed) {
        requireSizes(n3, p);
        return new Transform("random", DenseBasis.of(count -> Matrices.random(n3, count, seed), p));
    }

    /** {@return {@link #fitted(Tensor, int, Execution)} on all cores} */
    public static Transform fitted(Tensor a, int p) {
        return fitted(a, p, Execution.allCores());
    }

    /**
     * {@return U3: the p leading left singular vectors of the mode-3 unfolding of a} No other Q of p columns loses
     * less of a in the projection.
     */
    public static Transform fitted(Tensor a, int p, Execution execution) {
        Require.filled("a", a);
        requireSizes(a.slices(), p);
        Tensor q = Compute.leadingVectors(a, Mode.THREE, p, execution.workers("fitting the transform"));
        return new Transform("data", DenseBasis.orthonormal(q));
    }

    /**
     * {@return {@link #fitted(Tensor, int, Execution) U3} of a tensor that is visited in blocks} It takes one pass,
     * or two if the p-th singular value of the unfolding is too small for a Gram matrix.
     */
    public static Transform fitted(PartitionedTensor a, int p) {
        requireSizes(a.size(Mode.THREE), p);
        return new Transform("data", DenseBasis.orthonormal(new PartitionedTubes(a).leadingVectors(p)));
    }

    /**
     * {@return {@link #fitted(PartitionedTensor, int) U3} without the columns whose slices are too faint to matter to a
     * truncation} The energy of each slice is known from the fit, before any is computed.
     *
     * <p>For an energy target, the slices left out are sure to keep nothing. For an error target they are likely to, and
     * the target stays within reach; if an SVD uses the last columns too, a larger p may store less. Other truncations
     * get every column.
     */
    public static Transform fitted(PartitionedTensor a, Truncation truncation) {
        PartitionedTubes tubes = new PartitionedTubes(a);
        return new Transform("data", DenseBasis.orthonormal(tubes.leadingVectors(tubes.columnsFor(truncation))));
    }

    /**
     * {@return a Q under which a truncated SVD of a errs no more than under {@link #fitted(Tensor, int, Execution) U3}} It starts from
     * U3 and alternates between the slices and Q, for up to 100 rounds. Each costs about as much as the SVD, and the usual gain is a few percent.
     *
     * @param truncation the slices keep the ranks that it gives them under U3
     */
    public static Transform learned(Tensor a, int p, Truncation truncation, Execution execution) {
        execution.requireApart("a", a);
        Execution silent = execution.withProgress((_, _) -> {});
        Learning.Source source = new Learning.Source() {
            @Override
            public <T> T in(Domain domain, Function<Spectrum, T> work) {
                try (Scratch scratch = new Scratch(silent)) {
                    return work.apply(Transformed.of(a, domain.transform(), scratch));
                }
            }
        };
        return learned(Learning.improve(
                source,
                a.type(),
                fitted(a, p, execution),
                truncation,
                share -> execution.progress().update("learning the transform", share)));
    }

    /** {@return the {@linkplain #learned(Tensor, int, Truncation, Execution) learned} Q of a tensor that is visited in blocks} Each round takes two passes over the tubes, and one over the slices. */
    public static Transform learned(PartitionedTensor a, int p, Truncation truncation) {
        Learning.Source source = new Learning.Source() {
            @Override
            public <T> T in(Domain domain, Function<Spectrum, T> work) {
                PartitionedSpectrum spectrum = new PartitionedSpectrum(a, domain);
                try {
                    return work.apply(spectrum);
                } finally {
                    spectrum.close();
                }
            }
        };
        return learned(Learning.improve(source, a.type(), fitted(a, p), truncation, _ -> {}));
    }

    private static Transform learned(Tensor q) {
        return new Transform("learned", orthonormal(q).basis);
    }

    /**
     * {@return the transform of tensors of order 4 and up, with one transform for each axis from the third on} Such a tensor is held
     * with those axes folded into its tubes, the first running fastest, and so are its transformed slices. The transforms are applied
     * one after the other, and their Kronecker product is never formed. If any is complex, so are the results for real tensors.
     *
     * @param axes at least one; their lengths multiply to n3, and their p to the whole p
     */
    public static Transform alongAxes(Transform... axes) {
        Require.that(axes.length > 0, "there must be at least one axis");
        double length = 1, p = 1, inverseNorm = 1;
        for (Transform axis : axes) {
            length *= axis.length();
            p *= axis.p();
            inverseNorm *= axis.isOrthogonal() ? 1 : axis.inverseNorm;
        }
        Require.that(
                Math.max(length, p) <= Integer.MAX_VALUE,
                "the axes fold into %.0f slices, more than a tensor has",
                Math.max(length, p));
        Basis basis = new ProductBasis(
                Stream.of(axes)
                        .map(axis -> new Parts(axis.name, axis.basis, Scale.ONE, axis.inverseNorm))
                        .toList(),
                (int) p);
        Transform product = new Transform(
                Stream.of(axes).map(Transform::name).collect(Collectors.joining(",")),
                basis,
                Scale.ONE,
                Stream.of(axes).allMatch(Transform::isOrthogonal) ? 0 : inverseNorm);
        for (Transform axis : axes) {
            product = product.scaled(axis.scale.re, axis.scale.im);
        }
        return axes.length == 1 ? axes[0] : product;
    }

    /**
     * {@return the transform of a caller's Q, which is copied}
     *
     * @param q n3 x p x 1, real or complex. No entry of Q' Q - I may exceed 1e-6; a defect above rounding is repaired.
     */
    public static Transform orthonormal(Tensor q) {
        Require.matrix("q", q);
        Require.that(q.columns() <= q.rows(), "q must be n3 x p with p at most n3, but is %s", q);
        Require.finite("q", q, Workers.of(1));
        Tensor copy = Matrices.copy(q);
        double defect = Matrices.orthonormalityDefect(copy);
        Require.that(
                defect <= MAX_DEFECT,
                "the columns of q are not orthonormal: an entry of Q'Q - I is %.2g, above %.0e",
                defect,
                MAX_DEFECT);
        return new Transform(
                "matrix", DenseBasis.orthonormal(defect > ROUNDING_DEFECT ? Matrices.orthonormalise(copy) : copy));
    }

    /**
     * {@return the star-M transform of any invertible M, which is copied} Forward is the mode-3 product with M itself.
     * Unless M is a multiple of a unitary matrix, truncated SVDs are not optimal and their error is measured.
     *
     * @param m n3 x n3 x 1, real or complex, with a condition number of at most 1e8
     */
    public static Transform invertible(Tensor m) {
        Require.matrix("m", m);
        Require.that(m.rows() == m.columns(), "m must be square, but is %s", m);
        return fullRank(m);
    }

    /**
     * {@return the transform of any M of full rank, which is copied} Forward is the mode-3 product with M, and back that with its pseudo-inverse.
     *
     * <p>With fewer rows than columns, the laws of the algebra hold on the projection onto M's rows. With more, the product is only
     * bilinear, and commutative for tubes: it is not associative, and the factors of a decomposition do not multiply back. Truncated SVDs are optimal only if the rows are orthogonal and of one length; otherwise their error is measured.
     *
     * @param m p x n3 x 1, real or complex, with a condition number of at most 1e8
     */
    public static Transform fullRank(Tensor m) {
        Require.matrix("m", m);
        Require.finite("m", m, Workers.of(1));
        int n = Math.min(m.rows(), m.columns());
        Tensor copy = Matrices.copy(m), q = Matrices.adjoint(copy);
        try (Scratch scratch = new Scratch(Execution.onThreads(1))) {
            SliceFactors svd = SliceFactors.thin(copy, scratch);
            double largest = svd.values(0)[0], smallest = svd.values(0)[n - 1];
            double condition = smallest == 0 ? Double.POSITIVE_INFINITY : largest / smallest;
            Require.that(
                    condition <= MAX_CONDITION,
                    "m is singular or badly conditioned: its condition number is %.2g, above %.0e",
                    condition,
                    MAX_CONDITION);
            if (m.rows() == n && condition <= 1 + ROUNDING_DEFECT * Math.sqrt(n)) {
                double factor = Math.abs(largest - 1) <= ROUNDING_DEFECT ? 1 : largest;
                return new Transform(
                                "matrix", DenseBasis.orthonormal(Compute.scale(q, 1 / factor, 0, q, Workers.of(1))))
                        .scaled(factor);
            }
            Tensor inverse = svd.adjoint()
                    .map((_, value) -> 1 / value)
                    .multiplyInto(Matrices.like(m, q.rows(), q.columns()), scratch);
            return new Transform(
                    m.rows() == m.columns() ? "invertible" : "full-rank",
                    new DenseBasis(q, inverse, null),
                    Scale.ONE,
                    1 / smallest);
        }
    }

    /**
     * {@return the transform of W = c Q, for a finite c other than 0}
     *
     * @throws IllegalArgumentException if the scale would be 0 or not finite
     */
    public Transform scaled(double c) {
        return scaled(c, 0);
    }

    /**
     * {@return the transform of W = c Q for a complex c} Its product is the conjugate of c times that of Q.
     *
     * @throws IllegalArgumentException if the scale would be 0 or not finite
     */
    public Transform scaled(double real, double imaginary) {
        Scale product =
                new Scale(scale.re * real - scale.im * imaginary + 0.0, scale.re * imaginary + scale.im * real + 0.0);
        Require.that(
                Double.isFinite(product.magnitude()) && Double.isFinite(1 / product.magnitude()),
                "the scale must be finite and not 0, but is %s + %s i",
                product.re,
                product.im);
        return new Transform(name, basis, product, inverseNorm);
    }

    /**
     * {@return Q-perp: the n3 - p orthonormal columns that Q leaves out, at the same scale} For the named transforms
     * these are their remaining columns.
     *
     * @throws IllegalArgumentException unless p is below n3
     */
    public Transform complement() {
        Require.that(p() < length(), "%s loses nothing, so it has no complement", this);
        return new Transform("matrix", DenseBasis.orthonormal(basis.complement()), scale, 0);
    }

    /**
     * {@return the transform of the first p columns} They must be orthonormal, and p must not split a DFT pair.
     *
     * @throws IllegalArgumentException if the transform has fewer columns, or cannot be cut there
     */
    public Transform leading(int p) {
        Require.range("p", p, 1, p());
        Require.that(canCutAt(p), "%s cannot be cut to %d columns", this, p);
        return new Transform(name, basis.leading(p), scale, inverseNorm);
    }

    /** {@return n3, the length of the tubes that this transform takes} */
    public int length() {
        return basis.length();
    }

    /** {@return p, the number of slices in the transform domain} */
    public int p() {
        return basis.size();
    }

    /** {@return identity, dct, dft, haar, random, data, learned, matrix (other orthonormal columns), invertible or full-rank} Those of several axes are joined by commas. */
    public String name() {
        return name;
    }

    /** {@return the transform of each axis, with the whole scale on the first; or just this one, unless it is {@linkplain #alongAxes along axes}} */
    public List<Transform> axes() {
        if (!(basis instanceof ProductBasis product)) {
            return List.of(this);
        }
        List<Transform> axes = product.axes().stream().map(Parts::assemble).toList();
        return Stream.concat(
                        Stream.of(axes.getFirst().scaled(scale.re, scale.im)),
                        axes.stream().skip(1))
                .toList();
    }

    /** {@return whether the columns are orthonormal up to one scale, which makes truncated SVDs optimal} */
    public boolean isOrthogonal() {
        return inverseNorm == 0;
    }

    /** {@return |c|, the magnitude of the scale: 1 unless the transform was {@linkplain #scaled(double) scaled}} */
    public double gain() {
        return scale.magnitude();
    }

    /** {@return whether real tubes become complex} */
    public boolean isComplex() {
        return basis.isComplex() || scale.im != 0;
    }

    /** {@return the n3 x p x 1 matrix whose conjugate transpose is applied forward: Q, c Q or M', in double precision} */
    public Tensor matrix(SegmentAllocator allocator) {
        Tensor out = Tensor.blank(allocator, ElementType.FLOAT64.complexIf(isComplex()), length(), p(), 1);
        return Compute.scale(basis.matrix(), scale.re, scale.im, out, Workers.of(1));
    }

    Parts parts() {
        return new Parts(name, basis, scale, inverseNorm);
    }

    Domain domain(ElementType type, boolean pairing) {
        int place = (pairing ? 4 : 0) + (type.isComplex() ? 2 : 0) + (type.element.isSingle() ? 1 : 0);
        Domain domain = domains[place];
        if (domain == null) {
            domain = new Domain(this, type, pairing);
            domains[place] = domain;
        }
        return domain;
    }

    TinyProduct tinyProduct(boolean complex) {
        TinyProduct product = tinyProducts[complex ? 1 : 0];
        if (product == null) {
            product = new TinyProduct(this, complex);
            tinyProducts[complex ? 1 : 0] = product;
        }
        return product;
    }

    Basis basis() {
        return basis;
    }

    Scale scale() {
        return scale;
    }

    /** Returns the most by which the way back stretches a tube: exactly this much if the transform is orthogonal. */
    double backGain() {
        return (isOrthogonal() ? 1 : inverseNorm) / scale.magnitude();
    }

    /** Returns whether the way there and back loses nothing. */
    boolean keepsAll() {
        return p() >= length() && axes().stream().allMatch(axis -> axis.p() >= axis.length());
    }

    boolean isDft() {
        return basis instanceof FourierBasis && basis.isComplex();
    }

    boolean canCutAt(int p) {
        return p == p() || (isOrthogonal() && (!isDft() || p % 2 == 1));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Transform that
                && name.equals(that.name)
                && basis.equals(that.basis)
                && scale.equals(that.scale);
    }

    @Override
    public int hashCode() {
        return Objects.hash(name, basis, scale);
    }

    @Override
    public String toString() {
        return "the " + length() + "x" + p() + " " + name + " transform";
    }

    private static void requireSizes(int n3, int p) {
        Require.range("n3", n3, 1, Integer.MAX_VALUE);
        Require.range("p", p, 1, n3);
    }
}
