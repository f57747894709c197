package dev.starq.kernels.lu;

import dev.starq.kernels.pack.Dense;

/** The LU of 2^-exponent times a square matrix, in the form that {@link Triangular} solves with. Solving only reads it. */
public final class LuFactors {

    final Dense matrix;

    /** The row that each one was exchanged with, in turn. */
    int[] pivots = new int[0];

    int exponent;

    LuFactors(int parts) {
        matrix = new Dense(parts);
    }

    LuFactors copy() {
        LuFactors copy = new LuFactors(matrix.parts);
        copy.matrix.copy(matrix);
        copy.pivots = pivots.clone();
        copy.exponent = exponent;
        return copy;
    }
}
