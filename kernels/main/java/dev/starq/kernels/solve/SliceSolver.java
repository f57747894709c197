package dev.starq.kernels.solve;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.qr.Qr;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import org.jspecify.annotations.Nullable;

/** Solves for one slice at a time, with one thread's scratch: a square one by LU, and a tall one by QR. */
final class SliceSolver {

    private final Simd simd;
    private final Transfer transfer = new Transfer();
    private final Triangular triangular;
    private final Lu lu;
    private final Qr qr;
    private final Trust trust;
    private final Dense probes;
    /** A, then B, then the probes. */
    private final Dense work;

    private double squares;

    SliceSolver(Batch a, Trust trust, Simd simd) {
        int parts = a.element().parts();
        this.simd = simd;
        this.trust = trust;
        triangular = new Triangular(parts, new Products(parts, simd));
        lu = new Lu(parts, simd, triangular);
        qr = new Qr(parts, simd);
        probes = Trust.probes(parts, a.rows());
        work = new Dense(parts);
    }

    /**
     * Overwrites X, unless A may be singular.
     *
     * @param b null for the identity
     */
    boolean solve(Matrix a, @Nullable Matrix b, Matrix x) {
        int size = (int) a.cols(), end = size + (int) x.cols();
        work.reshape(a.rows(), (long) end + (b == null ? 0 : Trust.PROBES));
        Columns matrix = work.columns(0, 0, size), solution = work.columns(0, size, end);
        int rightExponent = b == null ? 0 : load(b, solution), exponent = load(a, matrix);
        for (int j = 0; j < (b == null ? size : Trust.PROBES); j++) {
            if (b == null) {
                work.clearColumn(size + j);
                work.data[work.at(j, size + j)] = 1;
            } else {
                probes.copyColumn(j, work, end + j);
            }
        }
        if (a.rows() > size) {
            qr.factor(work, size);
        } else if (!lu.factor(work)) {
            return false;
        }
        double factor = 0, solutions = 0;
        for (int j = 0; j < size; j++) {
            factor += leadingSquares(j, j + 1);
        }
        triangular.solveUpper(work, size, work.columns(0, size, work.cols()));
        for (int j = b == null ? size : end; j < work.cols(); j++) {
            solutions += leadingSquares(j, size);
        }
        if (!trust.holds(squares, factor, solutions, exponent)) {
            return false;
        }
        Scaling.shift(solution, rightExponent - exponent);
        transfer.write(work.data, solution.offset, work.stride(), x);
        return true;
    }

    /** Scales the copy only if it is extreme in size. Returns the exponent, and leaves the squared norm. */
    private int load(Matrix from, Columns to) {
        transfer.read(from, to.data, to.offset, to.stride);
        squares = Scaling.squaredNorm(simd, to);
        if (squares > 1e-40 && squares < 1e40) {
            return 0;
        }
        int exponent = Scaling.normalise(simd, to);
        squares = Scaling.squaredNorm(simd, to);
        return exponent;
    }

    /** The squared norm of the first rows of a column. */
    private double leadingSquares(int col, int rows) {
        int at = work.at(col), whole = rows * work.parts & -Simd.PAD;
        double sum = simd.dot(work.data, at, work.data, at, whole);
        for (int i = at + whole; i < work.at(rows, col); i++) {
            sum += work.data[i] * work.data[i];
        }
        return sum;
    }
}
