package dev.starq.kernels.eigen;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.qr.GramSchmidt;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/** The leading rows and columns of a semidefinite tridiagonal matrix, and their eigenpairs. */
final class Tridiagonal {

    final int size;

    /** No eigenvalue is larger, and the largest is at least a third of it. */
    final double bound;

    /** The entry that joins the last row to the rest of the matrix. */
    final double coupling;

    /** The power of two by which the two arrays are divided. */
    private final double scale;

    private final double[] diagonal;
    private final double[] offDiagonal;
    private final Bisection bisection;

    /** {@code beside[j]} joins rows j - 1 and j, and is not negative. */
    Tridiagonal(double[] entries, double[] beside, int size, Simd simd) {
        this.size = size;
        diagonal = Arrays.copyOf(entries, size);
        offDiagonal = Arrays.copyOf(beside, size + 1);
        coupling = offDiagonal[size];
        offDiagonal[size] = 0;
        double largest = Double.MIN_NORMAL;
        for (int i = 0; i < size; i++) {
            largest = Math.max(largest, offDiagonal[i] + diagonal[i] + offDiagonal[i + 1]);
        }
        bound = largest;
        scale = Math.scalb(2.0, Math.getExponent(bound));
        for (int i = 0; i < size; i++) {
            diagonal[i] /= scale;
            offDiagonal[i] /= scale;
        }
        bisection = Bisection.of(diagonal, offDiagonal, simd);
    }

    /** Some eigenvalues, counted from the largest. */
    double[] values(int from, int to) {
        double[] values = bisection.values(from, to);
        for (int i = 0; i < values.length; i++) {
            values[i] *= scale;
        }
        return values;
    }

    int countAbove(double limit) {
        return limit >= bound ? 0 : size - (int) bisection.countBelow(limit / scale);
    }

    /**
     * Sets Z to orthonormal columns for the largest values.
     *
     * @return whether they are eigenvectors to working precision, which a tight cluster can prevent
     */
    boolean vectors(double[] values, Dense z, GramSchmidt gramSchmidt) {
        double[] shifts = new double[values.length];
        for (int i = 0; i < shifts.length; i++) {
            shifts[i] = values[i] / scale;
        }
        return new InverseIteration(diagonal, offDiagonal).solve(shifts, z.reset(size, shifts.length), gramSchmidt);
    }

    /**
     * Estimates what an eigenpair of these rows leaves over in the whole matrix: the coupling times the last entry of the
     * vector. The recurrence runs upward, the way in which a converged vector grows. It may come out too low.
     */
    double estimateResidual(double value) {
        double shift = value / scale, entry = 1, below = 0, squares = 1;
        for (int i = size - 1; i > 0 && squares < 1e60; i--) {
            double above =
                    ((shift - diagonal[i]) * entry - offDiagonal[i + 1] * below) / Math.max(1e-30, offDiagonal[i]);
            below = entry;
            entry = above;
            squares += entry * entry;
        }
        return coupling / Math.sqrt(squares);
    }

    /** The last pivot of the elimination of T - shift I. */
    double lastPivot(double shift) {
        double pivot = 1;
        for (int i = 0; i < size; i++) {
            pivot = diagonal[i] - shift / scale - offDiagonal[i] * offDiagonal[i] / pivot;
        }
        return pivot * scale;
    }
}
