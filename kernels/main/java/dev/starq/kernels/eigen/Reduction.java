package dev.starq.kernels.eigen;

import dev.starq.kernels.pack.Dense;

/** The finished reduction of a Gram matrix to tridiagonal form. Eigenpairs follow from it without the matrix. */
public final class Reduction {
    final Dense reflections, phases;
    final double[] diagonal, offDiagonal;

    Reduction(Dense reflections, Dense phases, double[] diagonal, double[] offDiagonal) {
        this.reflections = reflections;
        this.phases = phases;
        this.diagonal = diagonal;
        this.offDiagonal = offDiagonal;
    }

    /** Returns roughly the heap that the reduction of a matrix of this size takes. */
    public static long bytes(long size, int parts) {
        return Double.BYTES * (size + 2L * Dense.PAD) * size * parts * parts;
    }
}
