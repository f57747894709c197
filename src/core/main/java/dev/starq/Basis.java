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

    /** Returns the number p of transformed slices. */
    int size();

    /** Returns whether real tubes become complex. */
    boolean isComplex();

    /** Returns the n x p matrix Q, on the heap: forward is the product with Q'. */
    Tensor matrix();

    /** Returns the n x (n - p) columns that complete an orthonormal Q. */
    Tensor complement();

    /** Returns the numbers that the paper counts for the first p columns. */
    default long storage(int p) {
        return (long) length() * p;
    }

    /** Returns the basis of the first p columns. */
    Basis leading(int p);

    /** Returns the map to the p slices, which are complex if the input or the basis is. */
    TubeMap forward();

    /** Returns the map back to so many slices from {@code first} on. A real result gets their real parts. */
    TubeMap back(int first, int count);
}
