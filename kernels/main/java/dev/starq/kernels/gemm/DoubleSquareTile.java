package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * The tile of large products on 16 registers, with the bits of {@link DoubleTile}, which spends three instructions in four on
 * addresses and range checks there. Here both operands are arrays at fixed distances, so C2 takes the checks out of the loop.
 * It then loads all operands early, and 3 x 3 sums are the most that leave room for them.
 */
final class DoubleSquareTile {

    static final int SIDE = 3;

    /** The distance between the columns of A: an odd number of cache lines. */
    static final int A_STRIDE = 17 * 64 / Double.BYTES;

    private DoubleSquareTile() {}

    /** C = A B on the tile of a band that starts at a column. {@code cRJ} is vector R of column J. */
    static void run(Band band, int col) {
        double[] a = (double[]) band.a, b = (double[]) band.b, c = (double[]) band.c;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector c00 = zero,
                c10 = zero,
                c20 = zero,
                c01 = zero,
                c11 = zero,
                c21 = zero,
                c02 = zero,
                c12 = zero,
                c22 = zero;
        int first = band.bAt + col * Band.FIXED_STRIDE, corner = (int) band.aAt;
        for (int k = 0, depth = band.depth; k < depth; k++) {
            int i = corner + k * A_STRIDE;
            DoubleVector a0 = fromArray(SPECIES, a, i),
                    a1 = fromArray(SPECIES, a, i + LANES),
                    a2 = fromArray(SPECIES, a, i + 2 * LANES);
            DoubleVector x = broadcast(SPECIES, b[first + k]);
            c00 = a0.fma(x, c00);
            c10 = a1.fma(x, c10);
            c20 = a2.fma(x, c20);
            x = broadcast(SPECIES, b[first + k + Band.FIXED_STRIDE]);
            c01 = a0.fma(x, c01);
            c11 = a1.fma(x, c11);
            c21 = a2.fma(x, c21);
            x = broadcast(SPECIES, b[first + k + 2 * Band.FIXED_STRIDE]);
            c02 = a0.fma(x, c02);
            c12 = a1.fma(x, c12);
            c22 = a2.fma(x, c22);
        }
        int step = (int) band.cStep, to = (int) band.cAt + col * step;
        c00.intoArray(c, to);
        c10.intoArray(c, to + LANES);
        c20.intoArray(c, to + 2 * LANES);
        c01.intoArray(c, to += step);
        c11.intoArray(c, to + LANES);
        c21.intoArray(c, to + 2 * LANES);
        c02.intoArray(c, to += step);
        c12.intoArray(c, to + LANES);
        c22.intoArray(c, to + 2 * LANES);
    }
}
