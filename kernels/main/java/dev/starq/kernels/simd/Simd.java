package dev.starq.kernels.simd;

import dev.starq.kernels.Platform;

/**
 * The inner loops of the decompositions, on padded scratch arrays: every length is a multiple of {@link #PAD}, so no
 * loop has a tail. The two implementations give the same bits. An instance belongs to one thread.
 */
public interface Simd {

    /** The lanes of the widest vector. */
    int PAD = 8;

    int LANES = Platform.VECTOR_BITS / Double.SIZE;

    /** How many shifts {@link #countBelow} takes at once. */
    int SHIFTS = 2 * PAD;

    static int padded(int length) {
        return (length + PAD - 1) & -PAD;
    }

    /** One chain of multiply-adds in each lane, then the lanes added pairwise. */
    double dot(double[] x, int xAt, double[] y, int yAt, int length);

    /** y += factor x. */
    void axpy(double factor, double[] x, int xAt, double[] y, int yAt, int length);

    /** (x, y) = (c x - s y, s x + c y). */
    void rotate(double[] data, int x, int y, int length, double c, double s);

    /** y += A x, for an x whose entries are {@code xStep} apart. */
    void combine(Columns a, double[] x, int xAt, int xStep, double[] y, int yAt);

    /** C += A B. B needs no padding. */
    void multiplyAdd(Columns a, Columns b, Columns c);

    /**
     * C = A' B, each entry a {@link #dot}.
     *
     * @param slope if positive, only the first {@code slope (j + 1)} entries of column j are wanted
     */
    void innerProducts(Columns a, Columns b, Columns c, int slope);

    /**
     * For {@link #SHIFTS} shifts from {@code at} on, counts the eigenvalues of a symmetric tridiagonal matrix below it.
     *
     * @param coupling minus the square of the entry before each diagonal entry; the first is 0, the others are not
     */
    void countBelow(double[] diagonal, double[] coupling, int size, double[] shifts, long[] counts, int at);

    /**
     * One Jacobi rotation of columns p and q in every matrix of the stack.
     *
     * @return a bit for each matrix whose columns were not orthogonal already
     */
    long rotateLanes(LaneStack stack, int p, int q);

    /**
     * In every matrix of the stack, gives a column length 1 and a positive pivot, and records its length and that pivot.
     * The pivot is the first entry of largest magnitude among the rows {@code from} up to {@code to}.
     */
    void normaliseLanes(LaneStack stack, int col, int from, int to);
}
