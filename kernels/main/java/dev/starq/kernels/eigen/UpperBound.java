package dev.starq.kernels.eigen;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Axpy;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;

/** Bounds the eigenvalues of a Hermitian matrix: roughly by its norm, and sharply by a Cholesky factorisation. */
final class UpperBound {

    /** So few columns are eliminated one by one. */
    private static final int NARROW = 8;

    private final Gate gate;
    private final Gemm gemm;

    UpperBound(Workspace workspace) {
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
    }

    /** The Frobenius norm of G from row and column {@code first} on, by its lower triangle. */
    double norm(Dense g, int first) {
        double squares = 0;
        for (int j = first; j < g.cols(); j++) {
            int below = (j + 1) * g.parts, whole = Dense.padded(below), at = g.at(j);
            double column = Dot.of(gate, g.data, at + whole, g.data, at + whole, g.length() - whole);
            for (int i = at + below; i < at + whole; i++) {
                column += g.data[i] * g.data[i];
            }
            squares += 2 * column + g.squaredAt(g.at(j, j));
        }
        return Math.sqrt(squares);
    }

    /**
     * Whether the same part of G has all its eigenvalues below a limit.
     *
     * @param corner is added to its first entry
     * @param lower scratch
     */
    boolean holds(Dense g, int first, double corner, double limit, Dense lower) {
        int size = g.cols() - first;
        lower.reset(size, size);
        for (int j = 0; j < size; j++) {
            System.arraycopy(g.data, g.at(first + j, first + j), lower.data, lower.at(j, j), (size - j) * g.parts);
        }
        lower.data[0] += corner;
        for (int j = 0; j < size; j++) {
            lower.data[lower.at(j, j)] -= limit;
        }
        return isNegative(lower, 0, size);
    }

    /** Factors some columns of the matrix as -L L'. Returns false at a pivot that is not negative. */
    private boolean isNegative(Dense lower, int from, int to) {
        int size = lower.rows();
        if (to - from > (lower.parts == 1 ? NARROW : 1)) {
            int middle = (from + to) >>> 1;
            if (!isNegative(lower, from, middle)) {
                return false;
            }
            gemm.triangle(
                    Part.LOWER,
                    gemm.a(lower).rows(middle, size).columns(from, middle),
                    gemm.b(lower).rows(middle, to).columns(from, middle).adjoint(),
                    true,
                    gemm.c(lower).rows(middle, size).columns(middle, to));
            return isNegative(lower, middle, to);
        }
        for (int j = from; j < to; j++) {
            int skip = j * lower.parts & -PAD, top = lower.at(j) + skip;
            Combination.add(gate, lower, skip, from, j, lower.data, lower.at(j, from), lower.stride(), lower.data, top);
            double pivot = lower.data[lower.at(j, j)];
            if (!(pivot < 0)) {
                return false;
            }
            Axpy.scale(gate, 1 / Math.sqrt(-pivot), lower.data, top, lower.length() - skip);
        }
        return true;
    }
}
