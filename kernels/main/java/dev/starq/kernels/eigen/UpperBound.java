package dev.starq.kernels.eigen;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.lu.Cholesky;
import dev.starq.kernels.pack.Dense;

/** Bounds the eigenvalues of a Hermitian matrix: roughly by its norm, and sharply by a Cholesky factorisation. */
final class UpperBound {

    private final Gate gate;
    private final Cholesky cholesky;

    UpperBound(int parts, Workspace workspace) {
        gate = workspace.gate();
        cholesky = new Cholesky(parts, workspace);
    }

    /** Returns the Frobenius norm of G from row and column {@code first} on, by its lower triangle. */
    double norm(Dense g, int first) {
        double squares = 0;
        for (int j = first; j < g.cols(); j++) {
            squares += 2 * Dot.squares(gate, g.data, g.at(j + 1, j), g.at(g.rows(), j)) + g.squaredAt(g.at(j, j));
        }
        return Math.sqrt(squares);
    }

    /**
     * Returns whether G, from row and column {@code first} on, has all its eigenvalues below a limit.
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
        return cholesky.factorNegative(lower, 0, size);
    }
}
