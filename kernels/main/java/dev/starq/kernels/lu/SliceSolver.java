package dev.starq.kernels.lu;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import dev.starq.kernels.qr.Qr;
import org.jspecify.annotations.Nullable;

/** Solves for one slice at a time, with one thread's scratch: a square one by LU, and a tall one by QR. */
final class SliceSolver {

    private final Gate gate;
    private final Transfer transfer;
    private final Triangular triangular;
    private final Lu lu;
    private final Qr qr;

    private final Dense probes;
    /** A, then B, then the probes. */
    private final Dense work;

    private double squares;

    SliceSolver(int parts, Workspace workspace) {
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        triangular = new Triangular(parts, workspace);
        lu = new Lu(parts, gate, triangular);
        qr = new Qr(parts, workspace);
        probes = new Dense(parts);
        work = new Dense(parts);
    }

    /**
     * Overwrites one slice of X, unless A may be singular.
     *
     * @param b null for the identity
     */
    boolean solve(Batch a, @Nullable Batch b, Batch x, long slice, Trust trust) {
        int size = (int) a.cols(), end = size + (int) x.cols();
        work.reshape(a.rows(), (long) end + (b == null ? 0 : Trust.PROBES));

        int rightExponent = b == null ? 0 : load(b, slice, size), exponent = load(a, slice, 0);
        for (int j = 0; j < (b == null ? size : Trust.PROBES); j++) {
            if (b == null) {
                work.clearColumn(size + j);
                work.data[work.at(j, size + j)] = 1;
            } else {
                Trust.probes(probes, a.rows()).copyColumn(j, work, end + j);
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
        triangular.solveUpper(work, size, size, work.cols());
        for (int j = b == null ? size : end; j < work.cols(); j++) {
            solutions += leadingSquares(j, size);
        }
        if (!trust.holds(squares, factor, solutions, exponent)) {
            return false;
        }
        Scaling.shift(gate, work, size, end, rightExponent - exponent);
        transfer.write(work, size, transfer.view(x).slice(slice));
        return true;
    }

    /** Scales the copy only if it is extreme in size. Returns the exponent, and leaves the squared norm. */
    private int load(Batch from, long slice, int first) {
        int end = first + (int) from.cols();
        transfer.read(transfer.view(from).slice(slice), work, 0, first);
        squares = Dot.squaredNorm(gate, work, first, end);
        if (squares > 1e-40 && squares < 1e40) {
            return 0;
        }
        int exponent = Scaling.normalise(gate, work, first, end);
        squares = Dot.squaredNorm(gate, work, first, end);
        return exponent;
    }

    /** The squared norm of the first rows of a column. */
    private double leadingSquares(int col, int rows) {
        int at = work.at(col), whole = rows * work.parts & -PAD;
        double sum = Dot.of(gate, work.data, at, work.data, at, whole);
        for (int i = at + whole; i < work.at(rows, col); i++) {
            sum += work.data[i] * work.data[i];
        }
        return sum;
    }
}
