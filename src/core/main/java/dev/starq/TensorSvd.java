package dev.starq;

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
 *
 * <p>A result is immutable as long as nobody writes to its vectors, and threads may share it if the allocator allows
 * that. Once the arena is closed, the numbers stay available, and the methods that need vectors throw {@link
 * IllegalStateException}.
 */
public final class TensorSvd {

    private final Domain domain;
    private final SliceFactors factors;
    private final ApproximationError error;
    private final SegmentAllocator allocator;
    private final Execution execution;
    private final Rebuilder rebuilder;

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
        rebuilder = new Rebuilder(domain, factors, execution);
    }

    /** {@return the same SVD, whose new tensors come from another allocator} It shares the vectors, so it is cheap to make one for each round of a loop. */
    public TensorSvd withAllocator(SegmentAllocator other) {
        return new TensorSvd(domain, factors, error, Objects.requireNonNull(other, "allocator"), execution);
    }

    /**
     * {@return the same SVD with an {@link #error} that the caller knows} The arguments are those of {@link ApproximationError}, and NaN if unknown.
     *
     * @throws IllegalArgumentException if one is negative or infinite
     */
    public TensorSvd withError(double norm, double truncation, double projection) {
        for (double part : new double[] {norm, truncation, projection}) {
            Require.that(!(part < 0) && !Double.isInfinite(part), "an error or a norm cannot be %s", part);
        }
        return new TensorSvd(
                domain, factors, ApproximationError.of(norm, truncation, projection), allocator, execution);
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
        return domain.unfold(factors::rank);
    }

    /** {@return the largest entry of the multirank} */
    public int rank() {
        return factors.largestRank();
    }

    /** {@return the sum of the multirank} */
    public long implicitRank() {
        return Arrays.stream(multirank()).asLongStream().sum();
    }

    /** {@return the numbers that the paper counts: implicit rank times (n1 + n2), and n3 p for each axis whose Q is not the identity} */
    public long storage() {
        return implicitRank() * ((long) factors.rows() + factors.columns())
                + transform().basis().storage(transform().p());
    }

    /** {@return n1 n2 n3 over the {@link #storage}, which counts as at least 1} */
    public double compressionRatio() {
        return (double) factors.rows() * factors.columns() * transform().length() / Math.max(1, storage());
    }

    /**
     * {@return the kept singular values of slice k}
     *
     * @throws IndexOutOfBoundsException unless k is below p
     */
    public double[] singularValues(int k) {
        return factors.values(computed(k));
    }

    /**
     * {@return the left vectors of slice k as columns: n1 x rank x 1, or n1 x n1 x 1 after a full SVD} This is a view,
     * except for a negative frequency of a real tensor's DFT, which is made as the conjugate of the slice before it.
     *
     * @throws IndexOutOfBoundsException unless k is below p
     */
    public Tensor leftVectors(int k) {
        return mirrored(k, factors.left(computed(k)));
    }

    /**
     * {@return the right vectors of slice k as columns, like {@link #leftVectors} with n2 for n1}
     *
     * @throws IndexOutOfBoundsException unless k is below p
     */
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

    /**
     * {@return frontal slice k of the approximation}
     *
     * @throws IllegalArgumentException unless k is below n3
     */
    public Tensor reconstructSlice(int k) {
        return reconstruct(k, k + 1);
    }

    /**
     * {@return the frontal slices {@code from} up to {@code to} of the approximation, without building the others}
     *
     * @throws IllegalArgumentException if the range is empty or reaches beyond n3
     */
    public Tensor reconstruct(int from, int to) {
        Require.range("the first slice", from, 0, transform().length() - 1);
        Require.range("the end of the slices", to, from + 1, transform().length());
        Require.open("the factors", factors.left(0));
        Tensor out = Tensor.blank(allocator, type(), factors.rows(), factors.columns(), to - from);
        reconstructInto(0, 0, from, out);
        return out;
    }

    /**
     * Overwrites {@code out} with a block of the approximation, without building the rest or allocating a result.
     *
     * @param row with {@code column} and {@code slice}, the index in the approximation at which the block starts
     * @param out of this {@link #type}; its shape is the block's
     * @throws IllegalArgumentException if the block is empty or reaches outside, or {@code out} overlaps the factors
     */
    public void reconstructInto(int row, int column, int slice, Tensor out) {
        requireBlock(row, column, out);
        Require.that(
                slice >= 0 && out.slices() <= transform().length() - slice,
                "out (%s) at (%d, %d, %d) reaches outside %dx%dx%d",
                out,
                row,
                column,
                slice,
                factors.rows(),
                factors.columns(),
                transform().length());
        rebuilder.block(row, column, slice, out);
    }

    /**
     * Overwrites {@code out} with a window of some frontal slices of the approximation, such as three bands of a cube.
     *
     * @param slices one for each slice of {@code out}, in any order
     * @throws IllegalArgumentException if the window is empty or reaches outside, or {@code out} overlaps the factors
     */
    public void reconstructInto(int row, int column, int[] slices, Tensor out) {
        requireBlock(row, column, out);
        Require.that(slices.length == out.slices(), "out is %s, but %d slices are listed", out, slices.length);
        for (int slice : slices) {
            Require.range("a slice", slice, 0, transform().length() - 1);
        }
        rebuilder.list(row, column, slices, out);
    }

    /**
     * Overwrites an array with one tube of the approximation, such as the spectrum of a pixel. It allocates nothing, unless n3 p
     * exceeds a few million.
     *
     * @param out n3 numbers, or twice as many if the {@link #type} is complex
     * @throws IllegalArgumentException if there is no such tube, or the length is wrong
     */
    public void tubeInto(int row, int column, double[] out) {
        Require.range("the row", row, 0, factors.rows() - 1);
        Require.range("the column", column, 0, factors.columns() - 1);
        long length = (long) transform().length() * type().element.parts();
        if (out.length != length) {
            throw new IllegalArgumentException("a tube has " + length + " numbers, but the array has " + out.length);
        }
        rebuilder.tube(row, column, out);
    }

    /**
     * Splits new lateral slices B into U * C and a residual.
     *
     * @param slices n1 x m x n3, of either precision; complex only if the decomposed tensor was
     * @param coefficients gets C = U' * B: max(1, rank) x m x n3, of this {@link #type}
     * @param residual gets B - U * C, which includes what the transform loses: n1 x m x n3, of this type
     * @throws IllegalArgumentException for a wrong shape or type, or if the tensors overlap
     */
    public void projectInto(Tensor slices, Tensor coefficients, Tensor residual) {
        Projection.run(domain, factors, Math.max(1, rank()), slices, coefficients, residual, execution);
    }

    /**
     * {@return an SVD that starts as this one, and takes in further lateral slices} It has a copy of the factors.
     *
     * @param rank the most triplets that each slice keeps: at least this {@link #rank}, and at most n1
     * @param keepsV whether the right vectors are kept, which grow with every lateral slice
     * @throws IllegalArgumentException if the rank is out of that range
     */
    public StreamingSvd stream(int rank, boolean keepsV) {
        Require.range("the rank", rank, Math.max(1, rank()), factors.rows());
        Require.open("the factors", factors.left(0));
        return new StreamingSvd(domain, factors, error, rank, keepsV, execution);
    }

    private void requireBlock(int row, int column, Tensor out) {
        Require.filled("out", out);
        Require.open("the factors", factors.left(0));
        Require.that(
                row >= 0
                        && column >= 0
                        && out.rows() <= factors.rows() - row
                        && out.columns() <= factors.columns() - column,
                "out (%s) at row %d and column %d reaches outside %dx%dx%d",
                out,
                row,
                column,
                factors.rows(),
                factors.columns(),
                transform().length());
        Require.output("out", out, type(), out.rows(), out.columns(), out.slices(), factors.memory());
        execution.requireApart("out", out);
    }

    @Override
    public String toString() {
        return "star-Q SVD of implicit rank " + implicitRank() + " under " + transform() + ", error " + error;
    }

    private int computed(int k) {
        return domain.computed(Objects.checkIndex(k, transform().p()));
    }

    private Tensor mirrored(int k, Tensor vectors) {
        if (!domain.isMirror(k)) {
            return vectors;
        }
        Tensor conjugate = Tensor.blank(allocator, vectors.type(), vectors.rows(), vectors.columns(), 1);
        return Compute.adjoint(vectors.transposeSlices(), conjugate, execution.quiet());
    }

    /** Returns the number of columns of U and V. It is at least 1, so that the spatial factors of a zero tensor can still be multiplied. */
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
