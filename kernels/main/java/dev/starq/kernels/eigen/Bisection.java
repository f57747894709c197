package dev.starq.kernels.eigen;

import static dev.starq.kernels.eigen.SturmCount.SHIFTS;

import dev.starq.kernels.jit.Gate;
import java.util.Arrays;

/** Eigenvalues of a semidefinite tridiagonal matrix of norm below 1, one in each vector lane. */
final class Bisection {

    /** Keeps two minors in a row from being zero. Its root is far below the rounding error. */
    private static final double MIN_COUPLING = 1e-36;

    private static final double RESOLUTION = 0x1p-54;

    private final Gate gate;
    private final double[] shifts = new double[SHIFTS];
    private final double[] counts = new double[SHIFTS];
    private double[] diagonal = new double[0];
    private double[] coupling = new double[0];
    private int size;

    Bisection(Gate gate) {
        this.gate = gate;
    }

    void set(double[] newDiagonal, double[] offDiagonal, int newSize) {
        diagonal = newDiagonal;
        size = newSize;
        coupling = coupling.length < size ? new double[diagonal.length] : coupling;
        for (int i = 1; i < size; i++) {
            coupling[i] = -Math.max(MIN_COUPLING, offDiagonal[i] * offDiagonal[i]);
        }
    }

    /** Puts some eigenvalues, counted from the largest, at their places in an array. */
    void find(int from, int to, double[] values) {
        Arrays.fill(values, from, to, 0);
        for (int first = from; first < to; first += SHIFTS) {
            // Spare lanes cut each interval in more places at once.
            int group = Math.min(SHIFTS, to - first), cuts = SHIFTS / group;
            for (double step = 1.0 / (cuts + 1); step >= RESOLUTION / (cuts + 1); step /= cuts + 1) {
                narrow(values, first, group, step);
            }
        }
    }

    /** Raises the lower bound of each value of a group by as many steps as stay below the value. */
    private void narrow(double[] values, int first, int group, double step) {
        int used = SHIFTS - SHIFTS % group;
        for (int lane = 0; lane < used; lane++) {
            shifts[lane] = (lane < group ? values[first + lane] : shifts[lane - group]) + step;
        }
        SturmCount.countBelow(gate, diagonal, coupling, size, shifts, counts);
        for (int lane = 0, index = first; lane < used; lane++, index = index + 1 == first + group ? first : index + 1) {
            // Arithmetic, since a branch here is a coin toss.
            long below = ((long) counts[lane] - (size - index)) >>> 63;
            values[index] += (double) below * step;
        }
    }

    /** Returns how many eigenvalues lie below a bound. */
    long countBelow(double bound) {
        Arrays.fill(shifts, bound);
        SturmCount.countBelow(gate, diagonal, coupling, size, shifts, counts);
        return (long) counts[0];
    }
}
