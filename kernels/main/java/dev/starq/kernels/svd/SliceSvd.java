package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.InPlaceProducts;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.eigen.Reduction;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import dev.starq.kernels.qr.Completion;
import dev.starq.kernels.qr.PivotedQr;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The SVD of one matrix at a time, with one thread's scratch: {@link Levels} precondition it, and {@link Jacobi} finishes.
 *
 * <p>That keeps the small values of a matrix with graded columns. Graded rows need a pivoted QR first, whose R' has graded
 * columns instead.
 */
final class SliceSvd {

    /** The squared norms of the columns of a wide input may differ by this much before they need the pivoted QR. */
    private static final double GRADED_COLUMNS = 1e5;

    /** The rows of any other input count as graded from this ratio on, since less is promised of its small values. */
    private static final double GRADED_ROWS = 1e10;

    private static final IntFunction<Workspace.Slot<SliceSvd>> SLOTS = Workspace.Slot.byParts(SliceSvd::new);

    /** Others may use it between the matrices. */
    final HermitianEigen eigen;

    private final Gate gate;
    private final Gemm gemm;
    private final Transfer transfer;
    private final InPlaceProducts products;
    private final PivotedQr qr;
    private final Levels levels;
    private final Jacobi jacobi;
    private final Triplets triplets;
    /** The working matrix starts as the input, or its adjoint if that is the tall one, times 2^-exponent. */
    private final Dense w;

    private final Dense v;
    private final Dense gram;
    private final Dense rowSquares = new Dense(1);
    private boolean flipped;
    private boolean pivoted;
    private int exponent;
    private double tail;

    /** How many values are wanted of the last matrix. */
    private int rank;

    private SliceSvd(int parts, Workspace workspace) {
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        transfer = Transfer.of(workspace);
        w = new Dense(parts);
        v = new Dense(parts);
        gram = new Dense(parts);
        products = new InPlaceProducts(parts, workspace);
        eigen = new HermitianEigen(parts, workspace);
        qr = new PivotedQr(parts, workspace);
        Completion completion = new Completion(gram, workspace);
        levels = new Levels(w, v, gram, eigen, completion, products, workspace);
        jacobi = new Jacobi(workspace, products, gram);
        triplets = new Triplets(completion, gate);
    }

    /** Returns a workspace's own instance, for matrices of about this shape. */
    static SliceSvd of(int parts, long rows, long cols, Workspace workspace) {
        return workspace.scratch(SLOTS.apply(parts), FacewiseSvd.scratchBytes(rows, cols, parts == 2));
    }

    SliceSvd load(Batch a, long slice) {
        return load(transfer.view(a).slice(slice));
    }

    /** Copies a matrix, and uses up its view. The vectors are made fit for rounding to its type. */
    SliceSvd load(View matrix) {
        flipped = matrix.rows() < matrix.cols();
        triplets.roundTo(matrix.element());
        transfer.read(flipped ? matrix.adjoint() : matrix, w);
        exponent = Scaling.normalise(gate, w, 0, w.cols());
        return this;
    }

    /**
     * Returns all singular values, cheaply: their squares are right to rounding errors of the largest square. None, if the Gram
     * matrix alone shows them all to be below a floor.
     */
    double[] estimateValues(double floor) {
        gemm.gram(w, 0, w.cols(), gram, Part.LOWER);
        if (gram.trace() == 0) {
            return new double[w.cols()];
        }
        // The norm of A' A bounds its largest eigenvalue, and for noise far better than the norm of A does.
        if (floor > 0 && Math.scalb(Math.sqrt(eigen.norm(gram)), exponent) < floor) {
            return new double[0];
        }
        double[] values = eigen.values(gram);
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.scalb(Math.sqrt(values[j]), exponent);
        }
        return values;
    }

    /** Returns all singular values, descending and to full accuracy, without the last steps for their vectors. */
    double[] values() {
        int done = precondition(w.cols(), null);
        jacobi.orthogonalise(w, v.reset(0, done), done);
        double[] values = new double[rank];
        for (int j = 0; j < done; j++) {
            values[j] = -Math.scalb(Math.sqrt(Dot.squaredNorm(gate, w, j)), exponent);
        }
        Arrays.sort(values);
        Arrays.setAll(values, j -> Math.abs(values[j]));
        return values;
    }

    /** Returns how many columns are left for Jacobi. */
    private int precondition(int wanted, @Nullable Reduction reduction) {
        rank = Math.min(w.cols(), wanted);
        pivoted = rank == w.cols() && hasGradedRows() && qr.factor(w);
        if (pivoted) {
            transfer.read(transfer.view(qr.r(gram)).adjoint(), w);
        }
        return levels.separate(rank, 0, pivoted ? null : reduction);
    }

    /** Keeps the leading columns of U and V. More than the smaller size of the matrix means a full factor. */
    void decompose(int uCols, int vCols) {
        decompose(uCols, vCols, null);
    }

    /** Returns the reduction of the Gram matrix, with the bits that {@link #estimateValues} gives it. */
    Reduction reduce() {
        eigen.reduce(gemm.gram(w, 0, w.cols(), gram, Part.LOWER));
        return eigen.save();
    }

    /** Decomposes the matrix with the reduction of its Gram matrix, if that is at hand. */
    void decompose(int uCols, int vCols, @Nullable Reduction reduction) {
        int done = precondition(Math.min(uCols, vCols), reduction), count = Math.max(rank, done);
        jacobi.orthogonalise(w, v, done);
        if (pivoted) {
            qr.multiplyQ(v);
        }
        triplets.arrange(leftVectors(), rightVectors(), count, flipped == pivoted, uCols, vCols);
        tail = Scaling.magnitude(levels.tail(), Norms.of(triplets.values, rank, count));
        for (int j = 0; j < rank; j++) {
            triplets.values[j] = Math.scalb(triplets.values[j], exponent);
        }
    }

    /**
     * Writes the matrix with every singular value lowered by a threshold, to no less than 0.
     *
     * @return the lowered values that are still positive, in no order
     */
    double[] shrink(double threshold, Batch out, long slice) {
        double floor = Math.scalb(threshold, -exponent);
        int done = threshold < norm() ? levels.separate(w.cols(), floor, null) : 0, kept = 0;
        jacobi.orthogonalise(w, v, done);
        double[] values = new double[done];
        for (int j = 0; j < done; j++) {
            double value = Math.sqrt(Dot.squaredNorm(gate, w, j));
            if (value > floor) {
                w.copyColumn(j, w, kept);
                v.copyColumn(j, v, kept);
                v.scale(kept, (value - floor) / value);
                values[kept++] = Math.scalb(value - floor, exponent);
            }
        }
        if (kept == 0) {
            w.reset(w.rows(), w.cols());
        } else {
            products.multiply(
                    w, 0, kept, transfer.read(transfer.view(v).columns(0, kept).adjoint(), gram));
        }
        Scaling.shift(w, exponent);
        View target = transfer.view(out).slice(slice);
        transfer.write(w, 0, flipped ? target.adjoint() : target);
        return Arrays.copyOf(values, kept);
    }

    /**
     * Writes the result to some columns of a slice of U and V, and to those rows of the values.
     *
     * @return the norm of what was cut off
     */
    double store(Factors out, long slice, long first, long uCols, long vCols) {
        transfer.write(triplets.values, transfer.view(out.values()).slice(slice).rows(first, first + rank));
        transfer.write(leftVectors(), 0, transfer.view(out.u()).slice(slice).columns(first, first + uCols));
        transfer.write(rightVectors(), 0, transfer.view(out.v()).slice(slice).columns(first, first + vCols));
        return Math.scalb(tail, exponent);
    }

    private Dense leftVectors() {
        return flipped == pivoted ? w : v;
    }

    Dense rightVectors() {
        return flipped == pivoted ? v : w;
    }

    /** Returns the norm of the matrix that was just loaded. */
    double norm() {
        return Math.scalb(Math.sqrt(Dot.squaredNorm(gate, w, 0, w.cols())), exponent);
    }

    /** Returns how many Gram matrices the preconditioner took for the last matrix. */
    int levels() {
        return levels.count();
    }

    boolean isPivoted() {
        return pivoted;
    }

    /** Rows of zeros do no harm, and nor do small rows of a tall input that has enough large ones. */
    private boolean hasGradedRows() {
        double[] squares = rowSquares.reset(w.length(), 1).data, data = w.data;
        for (int j = 0; j < w.cols(); j++) {
            for (int i = 0, at = w.at(j), length = w.length(); i < length; i++) {
                squares[i] += data[at + i] * data[at + i];
            }
        }
        double most = 0;
        for (int i = 0; i < w.rows(); i++) {
            squares[i] = w.parts == 1 ? squares[i] : squares[2 * i] + squares[2 * i + 1];
            most = Math.max(most, squares[i]);
        }
        int large = 0, small = 0;
        for (int i = 0; i < w.rows(); i++) {
            if (squares[i] * (flipped ? GRADED_COLUMNS : GRADED_ROWS) >= most) {
                large++;
            } else if (squares[i] >= Scaling.NULL) {
                small++;
            }
        }
        return small > 0 && (flipped || large < w.cols());
    }
}
