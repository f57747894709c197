package dev.starq.kernels.lu;

import dev.starq.kernels.pack.Dense;

/**
 * Decides whether a solution by LU or QR stands. The solver also solves for a few random right-hand sides, the probes.
 * Their solutions are about as large as the inverse, which bounds the smallest singular value from below.
 */
final class Trust {

    static final int PROBES = 4;

    /** Four probes miss the norm of the inverse by more than this factor in a few of a million cases. */
    private static final double MARGIN = 30;

    private final Cutoff cutoff;
    private final int size;
    private final boolean inverting;

    /** @param inverting whether the inverse itself is at hand, so that no probe is needed */
    Trust(Cutoff cutoff, int size, boolean inverting) {
        this.cutoff = cutoff;
        this.size = size;
        this.inverting = inverting;
    }

    /** Sets a matrix to the probes, with entries of variance 1. */
    static Dense probes(Dense out, long rows) {
        return out.rows() == rows ? out : out.random(rows, PROBES);
    }

    /**
     * Returns whether a solution can be trusted. All arguments but the exponent are squared norms. NaN fails.
     *
     * @param matrix that of A times 2^-exponent
     * @param factor that of its U or R; partial pivoting keeps it small for all but contrived matrices
     * @param solutions that of its inverse, or of the solutions for the probes
     */
    boolean holds(double matrix, double factor, double solutions, int exponent) {
        double inverse = inverting ? Math.sqrt(solutions) : MARGIN * Math.sqrt(solutions / PROBES), growth = 8 + size;
        return factor <= growth * growth * matrix
                && inverse * cutoff.shifted(-exponent).at(Math.sqrt(matrix)) < 1;
    }
}
