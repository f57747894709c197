package dev.starq.kernels.eigen;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Dense;

/** The leading rows and columns of a semidefinite tridiagonal matrix, and their eigenpairs. */
final class Tridiagonal {

    int size;

    /** No eigenvalue is larger, and the largest is at least a third of it. */
    double bound;

    /** The entry that joins the last row to the rest of the matrix. */
    double coupling;

    /** The power of two by which the two arrays are divided. */
    private double scale;

    private double[] diagonal = new double[0];
    private double[] offDiagonal = new double[0];

    /** The eigenvalues that have been asked for, at their places and divided by the scale. */
    private double[] shifts = new double[0];

    private final Bisection bisection;
    private final InverseIteration iteration;

    Tridiagonal(Workspace workspace) {
        bisection = new Bisection(workspace.gate());
        iteration = new InverseIteration(workspace);
    }

    /** Takes the matrix. {@code beside[j]} joins rows j - 1 and j, and is not negative. */
    Tridiagonal set(double[] entries, double[] beside, int rows) {
        size = rows;
        if (diagonal.length < size) {
            diagonal = new double[entries.length];
            shifts = new double[entries.length];
            offDiagonal = new double[entries.length + 1];
        }
        System.arraycopy(entries, 0, diagonal, 0, size);
        System.arraycopy(beside, 0, offDiagonal, 0, size + 1);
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
        bisection.set(diagonal, offDiagonal, size);
        return this;
    }

    /** Finds some eigenvalues, counted from the largest. */
    Tridiagonal find(int from, int to) {
        bisection.find(from, to, shifts);
        return this;
    }

    /** Returns an eigenvalue that has been found. */
    double value(int index) {
        return shifts[index] * scale;
    }

    int countAbove(double limit) {
        return limit >= bound ? 0 : size - (int) bisection.countBelow(limit / scale);
    }

    /**
     * Sets Z to orthonormal columns for the largest values, which have been found.
     *
     * @return whether they are eigenvectors to working precision, which a tight cluster can prevent
     */
    boolean vectors(int count, Dense z) {
        return iteration.solve(diagonal, offDiagonal, shifts, z.reshape(size, count));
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

    /** Returns the last pivot of the elimination of T - shift I. */
    double lastPivot(double shift) {
        double pivot = 1;
        for (int i = 0; i < size; i++) {
            pivot = diagonal[i] - shift / scale - offDiagonal[i] * offDiagonal[i] / pivot;
        }
        return pivot * scale;
    }
}
