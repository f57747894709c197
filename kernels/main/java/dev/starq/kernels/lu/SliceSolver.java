package dev.starq.kernels.lu;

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
    /** This holds the LU factors of a square A. */
    private final LuFactors factors;

    /** A tall A, then B, then the probes. */
    private final Dense work;

    private double squares;

    SliceSolver(int parts, Workspace workspace) {
        gate = workspace.gate();
        factors = new LuFactors(parts);
        transfer = Transfer.of(workspace);
        triangular = new Triangular(parts, workspace);
        lu = new Lu(parts, triangular, gate);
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
        int first = a.rows() > a.cols() ? (int) a.cols() : 0, end = first + (int) x.cols();
        int exponent = 0;
        if (b == null) {
            work.identity(end, end);
        } else {
            exponent = load(b, slice, work.reshape(a.rows(), (long) end + Trust.PROBES), first);
        }
        boolean solved = solve(a, slice, b == null ? 0 : end, b != null, trust);
        if (solved) {
            store(first, exponent - factors.exponent, x, slice);
        }
        return solved;
    }

    /** Returns the factors of a square slice, or null if it may be singular. */
    @Nullable
    LuFactors factor(Batch a, long slice, Trust trust) {
        work.reshape(a.rows(), Trust.PROBES);
        return solve(a, slice, 0, true, trust) ? factors.copy() : null;
    }

    /** Overwrites one slice of X, with factors from before. */
    void solve(LuFactors kept, Batch b, Batch x, long slice) {
        int exponent = load(b, slice, work.reshape(b.rows(), b.cols()), 0);
        lu.eliminate(kept, work);
        triangular.solveUpper(kept.matrix, work.rows(), work, 0, work.cols());
        store(0, exponent - kept.exponent, x, slice);
    }

    /** Solves for the right sides in the work. Those from {@code judged} on, which may be the probes, decide whether that stands. */
    private boolean solve(Batch a, long slice, int judged, boolean probing, Trust trust) {
        int size = (int) a.cols();
        boolean tall = a.rows() > size;
        for (int j = 0; probing && j < Trust.PROBES; j++) {
            Trust.probes(probes, a.rows()).copyColumn(j, work, judged + j);
        }
        Dense upper = tall ? work : factors.matrix.reshape(size, size);
        factors.exponent = load(a, slice, upper, 0);
        if (tall) {
            qr.factor(work, size);
        } else if (lu.factor(factors)) {
            lu.eliminate(factors, work);
        } else {
            return false;
        }
        double factor = 0, solutions = 0;
        for (int j = 0; j < size; j++) {
            factor += Dot.squares(gate, upper.data, upper.at(j), upper.at(j + 1, j));
        }
        triangular.prepareUpper(upper, size);
        triangular.solveUpper(upper, size, work, tall ? size : 0, work.cols());
        for (int j = judged; j < work.cols(); j++) {
            solutions += Dot.squares(gate, work.data, work.at(j), work.at(size, j));
        }
        return trust.holds(squares, factor, solutions, factors.exponent);
    }

    /** Scales the copy only if it is extreme in size. Returns the exponent, and leaves the squared norm. */
    private int load(Batch from, long slice, Dense to, int first) {
        int end = first + (int) from.cols();
        transfer.read(transfer.view(from).slice(slice), to, 0, first);
        squares = Dot.squaredNorm(gate, to, first, end);
        if (squares > 1e-40 && squares < 1e40) {
            return 0;
        }
        int exponent = Scaling.normalise(gate, to, first, end);
        squares = Dot.squaredNorm(gate, to, first, end);
        return exponent;
    }

    private void store(int first, int exponent, Batch x, long slice) {
        Scaling.shift(work, first, first + (int) x.cols(), exponent);
        transfer.write(work, first, transfer.view(x).slice(slice));
    }
}
