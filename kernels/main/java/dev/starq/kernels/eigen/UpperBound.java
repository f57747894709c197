package dev.starq.kernels.eigen;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/** Bounds the eigenvalues of a Hermitian matrix: roughly by its norm, and sharply by a Cholesky factorisation. */
final class UpperBound {

    /** An update takes so many columns at a time, from their diagonal down. */
    private static final int STRIP = 96;

    private final Simd simd;
    private final Products products;
    private final Dense factors;

    UpperBound(int parts, Simd simd) {
        this.simd = simd;
        products = new Products(parts, simd);
        factors = new Dense(parts);
    }

    /** The Frobenius norm of G from row and column {@code first} on, by its lower triangle. */
    double norm(Dense g, int first) {
        double squares = 0;
        for (int j = first; j < g.cols(); j++) {
            int below = (j + 1) * g.parts, whole = Simd.padded(below), at = g.at(j);
            double column = simd.dot(g.data, at + whole, g.data, at + whole, g.length() - whole);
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
        if (to - from == 1) {
            double pivot = lower.data[lower.at(from, from)];
            Arrays.fill(lower.data, lower.at(from), lower.at(from, from), 0);
            lower.scale(from, 1 / Math.sqrt(-pivot));
            return pivot < 0;
        }
        int middle = (from + to) >>> 1;
        if (!isNegative(lower, from, middle)) {
            return false;
        }
        for (int first = middle; first < to; first += STRIP) {
            int last = Math.min(first + STRIP, to), skip = first * lower.parts & -Simd.PAD;
            factors.adjoint(lower.columns(first * lower.parts, from, middle), last - first);
            products.multiplyAdd(
                    lower.columns(skip, from, middle), factors.columns(), lower.columns(skip, first, last));
        }
        return isNegative(lower, middle, to);
    }
}
