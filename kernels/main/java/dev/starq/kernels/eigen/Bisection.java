package dev.starq.kernels.eigen;

import static dev.starq.kernels.simd.Simd.SHIFTS;

import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/** Eigenvalues of a semidefinite tridiagonal matrix of norm below 1, one in each vector lane. */
final class Bisection {

    /** Keeps two minors in a row from being zero. Its root is far below the rounding error. */
    private static final double MIN_COUPLING = 1e-36;

    private static final double RESOLUTION = 0x1p-54;

    private final Simd simd;
    private final double[] diagonal;
    private final double[] coupling;
    private final double[] shifts = new double[SHIFTS];
    private final double[] counts = new double[SHIFTS];

    private Bisection(double[] diagonal, double[] coupling, Simd simd) {
        this.simd = simd;
        this.diagonal = diagonal;
        this.coupling = coupling;
    }

    static Bisection of(double[] diagonal, double[] offDiagonal, Simd simd) {
        double[] coupling = new double[diagonal.length];
        for (int i = 1; i < coupling.length; i++) {
            coupling[i] = -Math.max(MIN_COUPLING, offDiagonal[i] * offDiagonal[i]);
        }
        return new Bisection(diagonal, coupling, simd);
    }

    /** Some eigenvalues in descending order, counted from the largest. */
    double[] values(int from, int to) {
        double[] values = new double[to];
        int groups = Math.ceilDiv(to - from, SHIFTS);
        double flops = 1000.0 * (to - from) * diagonal.length;
        if (simd.canShare(flops)) {
            simd.share(groups, flops, helper -> {
                Bisection own = new Bisection(diagonal, coupling, helper);
                return group -> own.find(values, from + group * SHIFTS);
            });
        } else {
            for (int group = 0; group < groups; group++) {
                find(values, from + group * SHIFTS);
            }
        }
        return Arrays.copyOfRange(values, from, to);
    }

    private void find(double[] values, int first) {
        int group = Math.min(SHIFTS, values.length - first);
        // Spare lanes cut each interval in more places at once.
        int cuts = SHIFTS / group;
        for (double step = 1.0 / (cuts + 1); step >= RESOLUTION / (cuts + 1); step /= cuts + 1) {
            narrow(values, first, group, step);
        }
    }

    /** Raises the lower bound of each value of a group by as many steps as stay below the value. */
    private void narrow(double[] values, int first, int group, double step) {
        int used = SHIFTS - SHIFTS % group;
        for (int lane = 0; lane < used; lane++) {
            shifts[lane] = (lane < group ? values[first + lane] : shifts[lane - group]) + step;
        }
        simd.countBelow(diagonal, coupling, shifts, counts);
        for (int lane = 0, index = first; lane < used; lane++, index = index + 1 == first + group ? first : index + 1) {
            // Arithmetic, since a branch here is a coin toss.
            long below = ((long) counts[lane] - (diagonal.length - index)) >>> 63;
            values[index] += (double) below * step;
        }
    }

    /** How many eigenvalues lie below a bound. */
    long countBelow(double bound) {
        Arrays.fill(shifts, bound);
        simd.countBelow(diagonal, coupling, shifts, counts);
        return (long) counts[0];
    }
}
