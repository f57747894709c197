package dev.starq.kernels.eigen;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.GramSchmidt;

/** Eigenvectors of a symmetric tridiagonal matrix of norm below 1, from its eigenvalues. */
final class InverseIteration {

    /** Stands in for a smaller pivot: a change within the rounding error of the matrix. */
    private static final double MIN_PIVOT = 0x1p-56;

    private static final double TOLERANCE = 0x1p-47;

    private static final int MAX_STEPS = 4;

    /** The vectors of values farther apart come out nearly orthogonal by themselves. */
    private static final double CLUSTER = 1e-9;

    private final GramSchmidt gramSchmidt;
    private double[] diagonal = new double[0];
    private double[] offDiagonal = new double[0];
    private int size;
    // T - x I = P L U. The rows of U are stored divided by their pivots.
    private double[] inversePivot = new double[0];
    private double[] upper1 = new double[0];
    private double[] upper2 = new double[0];
    private double[] lower = new double[0];
    private boolean[] swapped = new boolean[0];

    /** Makes the pseudo-random starts. */
    private long seed;

    InverseIteration(Workspace workspace) {
        gramSchmidt = new GramSchmidt(workspace);
    }

    /**
     * Fills Z with orthonormal columns, whatever happens.
     *
     * @param beside the off-diagonal, with a zero at each end
     * @return whether all of them are eigenvectors to working precision
     */
    boolean solve(double[] entries, double[] beside, double[] values, Dense z) {
        start(entries, beside, z.rows());
        boolean accurate = true;
        for (int j = 0, near = 0; j < z.cols(); j++) {
            while (values[near] - values[j] > CLUSTER) {
                near++;
            }

            // Different starts are what separates the vectors of equal eigenvalues.
            randomise(z.data, z.at(j));
            factor(values[j]);
            accurate &= iterate(values[j], z, near, j);
        }
        return gramSchmidt.polish(z) && accurate;
    }

    private void start(double[] entries, double[] beside, int rows) {
        diagonal = entries;
        offDiagonal = beside;
        size = rows;
        seed = 1;
        if (lower.length < size) {
            inversePivot = new double[entries.length];
            upper1 = new double[entries.length];
            upper2 = new double[entries.length];
            lower = new double[entries.length];
            swapped = new boolean[entries.length];
        }
    }

    /** Improves column j, and keeps it orthogonal to those from {@code near} up to it. Returns whether it converged. */
    private boolean iterate(double value, Dense z, int near, int j) {
        int at = z.at(j);
        solveUpper(z.data, at);
        for (int step = 0; step < MAX_STEPS; step++) {
            solveLower(z.data, at);
            solveUpper(z.data, at);
            if (!gramSchmidt.orthonormalise(z, near, j)) {
                return false;
            }
            if (squaredResidual(value, z.data, at) <= TOLERANCE * TOLERANCE) {
                return true;
            }
        }
        return false;
    }

    /** This loop is a method of its own: a hot loop in the caller would have C2 compile all of that, at great length, too early. */
    private void randomise(double[] x, int at) {
        for (int i = 0; i < size; i++) {
            seed = seed * 6364136223846793005L + 1442695040888963407L;
            x[at + i] = seed * 0x1p-63;
        }
    }

    /** Factors the shifted matrix by Gaussian elimination with partial pivoting. */
    private void factor(double shift) {
        double first = diagonal[0] - shift, second = offDiagonal[1];
        for (int i = 0; i < size; i++) {
            double below = offDiagonal[i + 1];
            double next = i + 1 < size ? diagonal[i + 1] - shift : 0, beyond = i + 1 < size ? offDiagonal[i + 2] : 0;
            boolean swap = below > Math.abs(first);
            double pivot = swap ? below : first;
            double inverse = 1 / (Math.abs(pivot) < MIN_PIVOT ? MIN_PIVOT : pivot);
            double factor = (swap ? first : below) * inverse;
            swapped[i] = swap;
            inversePivot[i] = inverse;
            lower[i] = factor;
            upper1[i] = (swap ? next : second) * inverse;
            upper2[i] = swap ? beyond * inverse : 0;
            first = swap ? second - factor * next : next - factor * second;
            second = swap ? -factor * beyond : beyond;
        }
    }

    private void solveLower(double[] x, int at) {
        double carried = x[at];
        for (int i = 0; i + 1 < size; i++) {
            double next = x[at + i + 1], kept = swapped[i] ? next : carried;
            x[at + i] = kept;
            carried = (swapped[i] ? carried : next) - lower[i] * kept;
        }
        x[at + size - 1] = carried;
    }

    private void solveUpper(double[] x, int at) {
        double x1 = 0, x2 = 0;
        for (int i = size - 1; i >= 0; i--) {
            double solved = x[at + i] * inversePivot[i] - upper2[i] * x2 - upper1[i] * x1;
            x[at + i] = solved;
            x2 = x1;
            x1 = solved;
        }
    }

    private double squaredResidual(double value, double[] x, int at) {
        double sum = 0, before = 0;
        for (int i = 0; i < size; i++) {
            double after = i + 1 < size ? x[at + i + 1] : 0;
            double entry = offDiagonal[i] * before + (diagonal[i] - value) * x[at + i] + offDiagonal[i + 1] * after;
            sum += entry * entry;
            before = x[at + i];
        }
        return sum;
    }
}
