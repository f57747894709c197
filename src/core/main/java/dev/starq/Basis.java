package dev.starq;

import java.io.Serializable;

/** The linear maps behind a {@link Transform}, before its scale: tubes of length n to p numbers, and back. */
interface Basis extends Serializable {

    /** How a single-precision tensor is summed. */
    enum Sums {
        /** In its own precision, which is twice as fast. */
        FAST,
        /** In double precision, so that each slice is rounded once, and small singular values and errors mean something. */
        PRECISE
    }

    /** The length n of the tubes. */
    int length();

    /** The number p of transformed slices. */
    int size();

    /** Whether real tubes become complex. */
    boolean isComplex();

    /** The n x p matrix Q, on the heap: forward is the product with Q'. */
    Tensor matrix();

    /** The n x (n - p) columns that complete an orthonormal Q. */
    Tensor complement();

    /** The numbers that the paper counts for the first p columns. */
    default long storage(int p) {
        return (long) length() * p;
    }

    /** The basis of the first p columns. */
    Basis leading(int p);

    /** The map to the p slices, which are complex if the input or the basis is. */
    TubeMap forward();

    /** The map back to so many slices from {@code first} on. A real result gets their real parts. */
    TubeMap back(int first, int count);
}
