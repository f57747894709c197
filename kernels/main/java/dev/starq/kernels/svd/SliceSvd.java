package dev.starq.kernels.svd;

import dev.starq.kernels.Element;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.eigen.HermitianEigen;
import dev.starq.kernels.qr.Completion;
import dev.starq.kernels.qr.PivotedQr;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * The SVD of one matrix at a time, with one thread's scratch: {@link Levels} precondition it, and {@link Jacobi} finishes.
 *
 * <p>That keeps the small values of a matrix with graded columns. Graded rows need a pivoted QR first, whose R' has graded
 * columns instead.
 */
final class SliceSvd {

    /** The squared norms of the columns of a wide input may differ by this much before they need the pivoted QR. */
    private static final double GRADED_COLUMNS = 1e5;

    /** The same for the rows of any other input, about whose small values less is promised. */
    private static final double GRADED_ROWS = 1e10;

    private final Simd simd;
    private final Transfer transfer = new Transfer();
    private final Products products;
    private final HermitianEigen eigen;
    private final PivotedQr qr;
    private final Levels levels;
    private final Jacobi jacobi;
    private final Triplets triplets;
    /** At first the input, or its adjoint if that is the tall one, times 2^-exponent. */
    private final Dense w;

    private final Dense v;
    private final Dense gram;
    private boolean flipped;
    private boolean pivoted;
    private int exponent;
    private double tail;

    /** @param element the type to which the vectors will be rounded */
    SliceSvd(Element element, Simd simd) {
        int parts = element.parts();
        this.simd = simd;
        w = new Dense(parts);
        v = new Dense(parts);
        gram = new Dense(parts);
        products = new Products(parts, simd);
        eigen = new HermitianEigen(parts, simd);
        qr = new PivotedQr(parts, simd);
        Completion completion = new Completion(gram, simd);
        levels = new Levels(w, v, gram, eigen, completion, products, simd);
        jacobi = new Jacobi(simd, products, gram);
        triplets = new Triplets(element, completion, simd);
    }

    SliceSvd load(Matrix matrix) {
        flipped = matrix.rows() < matrix.cols();
        Matrix tall = flipped ? matrix.adjoint() : matrix;
        w.reshape(tall.rows(), tall.cols());
        transfer.read(tall, w.data, 0, w.stride());
        exponent = Scaling.normalise(simd, w.columns());
        return this;
    }

    /**
     * All singular values, cheaply: their squares are right to rounding errors of the largest square. None, if the Gram
     * matrix alone shows them all to be below a floor.
     */
    double[] estimateValues(double floor) {
        Products.mirror(products.upperGram(w.columns(), gram));
        if (gram.trace() == 0) {
            return new double[w.cols()];
        }
        // The norm of A' A bounds its largest eigenvalue, and for noise far better than the norm of A does.
        if (floor > 0 && Math.scalb(Math.pow(Scaling.squaredNorm(simd, gram.columns()), 0.25), exponent) < floor) {
            return new double[0];
        }
        double[] values = eigen.values(gram);
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.scalb(Math.sqrt(values[j]), exponent);
        }
        return values;
    }

    /** Keeps the leading columns of U and V. More than the smaller size of the matrix means a full factor. */
    void decompose(int uCols, int vCols) {
        int size = w.cols(), rank = Math.min(size, Math.min(uCols, vCols));
        pivoted = rank == size && hasGradedRows() && qr.factor(w);
        if (pivoted) {
            w.adjoint(qr.r(gram));
        }
        int done = levels.separate(rank, 0), count = Math.max(rank, done);
        jacobi.orthogonalise(w, v, done);
        if (pivoted) {
            qr.multiplyQ(v);
        }
        triplets.arrange(leftVectors(), rightVectors(), count, flipped == pivoted, uCols, vCols);
        tail = Math.hypot(levels.tail(), Norms.of(triplets.values, rank, count));
    }

    /**
     * Writes the matrix with every singular value lowered by a threshold, to no less than 0.
     *
     * @return the lowered values that are still positive, in no order
     */
    double[] shrink(double threshold, Matrix out) {
        double floor = Math.scalb(threshold, -exponent);
        int done = threshold < norm() ? levels.separate(w.cols(), floor) : 0, kept = 0;
        jacobi.orthogonalise(w, v, done);
        double[] values = new double[done];
        for (int j = 0; j < done; j++) {
            double value = Math.sqrt(w.squaredNorm(simd, j));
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
            gram.adjoint(v.columns(0, 0, kept), v.rows());
            products.multiplyInPlace(w.columns(0, 0, kept), gram.columns());
        }
        Scaling.shift(w.columns(), exponent);
        transfer.write(w.data, 0, w.stride(), flipped ? out.adjoint() : out);
        return Arrays.copyOf(values, kept);
    }

    /** Writes the result; the values as one real column. Returns the norm of what was cut off. */
    double store(Matrix uOut, Matrix valuesOut, Matrix vOut) {
        double[] values = values();
        transfer.write(values, 0, values.length, valuesOut);
        transfer.write(leftVectors().data, 0, leftVectors().stride(), uOut);
        transfer.write(rightVectors().data, 0, rightVectors().stride(), vOut);
        return Math.scalb(tail, exponent);
    }

    double[] values() {
        double[] values = triplets.values.clone();
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.scalb(values[j], exponent);
        }
        return values;
    }

    private Dense leftVectors() {
        return flipped == pivoted ? w : v;
    }

    Dense rightVectors() {
        return flipped == pivoted ? v : w;
    }

    /** The norm of the matrix that was just loaded. */
    double norm() {
        return Math.scalb(Math.sqrt(Scaling.squaredNorm(simd, w.columns())), exponent);
    }

    /** How many Gram matrices the preconditioner took for the last matrix. */
    int levels() {
        return levels.count();
    }

    boolean isPivoted() {
        return pivoted;
    }

    /** Rows of zeros do no harm, and nor do small rows of a tall input that has enough large ones. */
    private boolean hasGradedRows() {
        double[] squares = new double[w.length()], data = w.data;
        for (int j = 0; j < w.cols(); j++) {
            for (int i = 0, at = w.at(j); i < squares.length; i++) {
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
