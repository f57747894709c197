package dev.starq.kernels.gemm;

/** The entries of a product that are wanted. Beside a triangle, each of the others is either computed too or left alone. */
public enum Part {
    ALL,
    UPPER,
    LOWER;

    Part transposed() {
        return this == ALL ? ALL : this == UPPER ? LOWER : UPPER;
    }
}
