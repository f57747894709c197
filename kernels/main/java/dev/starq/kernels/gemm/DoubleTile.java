package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/**
 * The micro-kernel of every product. It runs along a band of C, one tile at a time, and holds the sums of that tile in
 * registers while k runs. B may have any strides, since its entries are read one by one.
 *
 * <p>A complex product is a real one of twice the height and width: A times the real parts of B, and A times their
 * imaginary parts, which {@link DoubleMerge} joins.
 *
 * <p>The build derives copies of this class with other values of its first three constants. A branch on one inside the
 * loop would make C2 take seconds over it.
 */
final class DoubleTile {

    /** Whether A and C are native memory rather than arrays. */
    private static final boolean DIRECT = false;

    /**
     * Whether it takes only whole tiles, with the columns of B {@link Band#FIXED_STRIDE} apart. Constant distances need a fifth
     * fewer instructions, which large products repay. It needs 32 registers.
     */
    private static final boolean FIXED = false;

    /** The height of the tile in vectors, from 2 to 4. */
    private static final int VECTORS = 4;

    private DoubleTile() {}

    /**
     * C = A B on one band of some slices. The last vector overlaps the one above it.
     *
     * <p>It is written out, because a vector in an array, or passed to a call that is not inlined, goes to the heap. {@code
     * cRJ} is vector R of column J.
     */
    static void run(Band band) {
        MemorySegment in = DIRECT ? (MemorySegment) band.a : null, out = DIRECT ? (MemorySegment) band.c : null;
        double[] a = DIRECT ? null : (double[]) band.a, b = (double[]) band.b, c = DIRECT ? null : (double[]) band.c;
        int unit = DIRECT ? Double.BYTES : 1, last = unit * (FIXED ? 3 * LANES : band.height - LANES);
        long aStep = unit * band.aStep, cStep = unit * band.cStep, corner = unit * band.aAt, to = unit * band.cAt;
        int step = band.bStep, start = band.bAt, rest = band.cols;
        int toOdd = FIXED ? Band.FIXED_STRIDE : band.toOdd, toEven = FIXED ? Band.FIXED_STRIDE : band.toEven;
        for (int slice = 0; ; ) {
            // Past the last column, that one is computed again.
            int to1 = FIXED || rest > 1 ? toOdd : 0,
                    to2 = FIXED || rest > 2 ? toEven : 0,
                    to3 = FIXED || rest > 3 ? toOdd : 0;
            int to4 = FIXED || rest > 4 ? toEven : 0, to5 = FIXED || rest > 5 ? toOdd : 0;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            DoubleVector c00 = zero, c01 = zero, c02 = zero, c03 = zero, c04 = zero, c05 = zero;
            DoubleVector c10 = zero, c11 = zero, c12 = zero, c13 = zero, c14 = zero, c15 = zero;
            DoubleVector c20 = zero, c21 = zero, c22 = zero, c23 = zero, c24 = zero, c25 = zero;
            DoubleVector c30 = zero, c31 = zero, c32 = zero, c33 = zero, c34 = zero, c35 = zero;
            long from = corner;
            int k = start, stop = start + band.depth * step;
            // The loop steps by a variable, or C2 would unroll it and run out of registers.
            do {
                int i = (int) from & Band.MAX_INDEX, at = FIXED ? k & Band.MAX_INDEX : k;
                DoubleVector a0 = DIRECT ? fromMemorySegment(SPECIES, in, from, ORDER) : fromArray(SPECIES, a, i);
                DoubleVector a1 =
                        DIRECT ? fromMemorySegment(SPECIES, in, from + last, ORDER) : fromArray(SPECIES, a, i + last);
                DoubleVector a2 = VECTORS < 3
                        ? zero
                        : DIRECT
                                ? fromMemorySegment(SPECIES, in, from + BYTES, ORDER)
                                : fromArray(SPECIES, a, i + LANES);
                DoubleVector a3 = VECTORS < 4
                        ? zero
                        : DIRECT
                                ? fromMemorySegment(SPECIES, in, from + 2 * BYTES, ORDER)
                                : fromArray(SPECIES, a, i + 2 * LANES);
                DoubleVector x = broadcast(SPECIES, b[at]);
                c00 = a0.fma(x, c00);
                c10 = a1.fma(x, c10);
                c20 = VECTORS > 2 ? a2.fma(x, c20) : zero;
                c30 = VECTORS > 3 ? a3.fma(x, c30) : zero;
                x = broadcast(SPECIES, b[at += to1]);
                c01 = a0.fma(x, c01);
                c11 = a1.fma(x, c11);
                c21 = VECTORS > 2 ? a2.fma(x, c21) : zero;
                c31 = VECTORS > 3 ? a3.fma(x, c31) : zero;
                x = broadcast(SPECIES, b[at += to2]);
                c02 = a0.fma(x, c02);
                c12 = a1.fma(x, c12);
                c22 = VECTORS > 2 ? a2.fma(x, c22) : zero;
                c32 = VECTORS > 3 ? a3.fma(x, c32) : zero;
                x = broadcast(SPECIES, b[at += to3]);
                c03 = a0.fma(x, c03);
                c13 = a1.fma(x, c13);
                c23 = VECTORS > 2 ? a2.fma(x, c23) : zero;
                c33 = VECTORS > 3 ? a3.fma(x, c33) : zero;
                if (MANY_REGISTERS) {
                    x = broadcast(SPECIES, b[at += to4]);
                    c04 = a0.fma(x, c04);
                    c14 = a1.fma(x, c14);
                    c24 = VECTORS > 2 ? a2.fma(x, c24) : zero;
                    c34 = VECTORS > 3 ? a3.fma(x, c34) : zero;
                    x = broadcast(SPECIES, b[at + to5]);
                    c05 = a0.fma(x, c05);
                    c15 = a1.fma(x, c15);
                    c25 = VECTORS > 2 ? a2.fma(x, c25) : zero;
                    c35 = VECTORS > 3 ? a3.fma(x, c35) : zero;
                }
                from += aStep;
                k += step;
            } while (k != stop);

            if (DIRECT) {
                c00.intoMemorySegment(out, to, ORDER);
                c10.intoMemorySegment(out, to + last, ORDER);
                if (VECTORS > 2) {
                    c20.intoMemorySegment(out, to + BYTES, ORDER);
                }
                if (VECTORS > 3) {
                    c30.intoMemorySegment(out, to + 2 * BYTES, ORDER);
                }
                to += FIXED || rest > 1 ? cStep : 0;
                c01.intoMemorySegment(out, to, ORDER);
                c11.intoMemorySegment(out, to + last, ORDER);
                if (VECTORS > 2) {
                    c21.intoMemorySegment(out, to + BYTES, ORDER);
                }
                if (VECTORS > 3) {
                    c31.intoMemorySegment(out, to + 2 * BYTES, ORDER);
                }
                to += FIXED || rest > 2 ? cStep : 0;
                c02.intoMemorySegment(out, to, ORDER);
                c12.intoMemorySegment(out, to + last, ORDER);
                if (VECTORS > 2) {
                    c22.intoMemorySegment(out, to + BYTES, ORDER);
                }
                if (VECTORS > 3) {
                    c32.intoMemorySegment(out, to + 2 * BYTES, ORDER);
                }
                to += FIXED || rest > 3 ? cStep : 0;
                c03.intoMemorySegment(out, to, ORDER);
                c13.intoMemorySegment(out, to + last, ORDER);
                if (VECTORS > 2) {
                    c23.intoMemorySegment(out, to + BYTES, ORDER);
                }
                if (VECTORS > 3) {
                    c33.intoMemorySegment(out, to + 2 * BYTES, ORDER);
                }
                if (MANY_REGISTERS) {
                    to += FIXED || rest > 4 ? cStep : 0;
                    c04.intoMemorySegment(out, to, ORDER);
                    c14.intoMemorySegment(out, to + last, ORDER);
                    if (VECTORS > 2) {
                        c24.intoMemorySegment(out, to + BYTES, ORDER);
                    }
                    if (VECTORS > 3) {
                        c34.intoMemorySegment(out, to + 2 * BYTES, ORDER);
                    }
                    to += FIXED || rest > 5 ? cStep : 0;
                    c05.intoMemorySegment(out, to, ORDER);
                    c15.intoMemorySegment(out, to + last, ORDER);
                    if (VECTORS > 2) {
                        c25.intoMemorySegment(out, to + BYTES, ORDER);
                    }
                    if (VECTORS > 3) {
                        c35.intoMemorySegment(out, to + 2 * BYTES, ORDER);
                    }
                }
            } else {
                int i = (int) to & Band.MAX_INDEX;
                c00.intoArray(c, i);
                c10.intoArray(c, i + last);
                if (VECTORS > 2) {
                    c20.intoArray(c, i + LANES);
                }
                if (VECTORS > 3) {
                    c30.intoArray(c, i + 2 * LANES);
                }
                to += FIXED || rest > 1 ? cStep : 0;
                i = (int) to & Band.MAX_INDEX;
                c01.intoArray(c, i);
                c11.intoArray(c, i + last);
                if (VECTORS > 2) {
                    c21.intoArray(c, i + LANES);
                }
                if (VECTORS > 3) {
                    c31.intoArray(c, i + 2 * LANES);
                }
                to += FIXED || rest > 2 ? cStep : 0;
                i = (int) to & Band.MAX_INDEX;
                c02.intoArray(c, i);
                c12.intoArray(c, i + last);
                if (VECTORS > 2) {
                    c22.intoArray(c, i + LANES);
                }
                if (VECTORS > 3) {
                    c32.intoArray(c, i + 2 * LANES);
                }
                to += FIXED || rest > 3 ? cStep : 0;
                i = (int) to & Band.MAX_INDEX;
                c03.intoArray(c, i);
                c13.intoArray(c, i + last);
                if (VECTORS > 2) {
                    c23.intoArray(c, i + LANES);
                }
                if (VECTORS > 3) {
                    c33.intoArray(c, i + 2 * LANES);
                }
                if (MANY_REGISTERS) {
                    to += FIXED || rest > 4 ? cStep : 0;
                    i = (int) to & Band.MAX_INDEX;
                    c04.intoArray(c, i);
                    c14.intoArray(c, i + last);
                    if (VECTORS > 2) {
                        c24.intoArray(c, i + LANES);
                    }
                    if (VECTORS > 3) {
                        c34.intoArray(c, i + 2 * LANES);
                    }
                    to += FIXED || rest > 5 ? cStep : 0;
                    i = (int) to & Band.MAX_INDEX;
                    c05.intoArray(c, i);
                    c15.intoArray(c, i + last);
                    if (VECTORS > 2) {
                        c25.intoArray(c, i + LANES);
                    }
                    if (VECTORS > 3) {
                        c35.intoArray(c, i + 2 * LANES);
                    }
                }
            }
            rest -= Band.TILE_COLS;
            if (rest > 0) {
                to += cStep;
                start += Band.TILE_COLS / 2 * (toOdd + toEven);
            } else if (++slice < band.slices) {
                corner += unit * band.aNext;
                to = unit * (band.cAt + slice * band.cNext);
                start = band.bAt + slice * band.bNext;
                rest = band.cols;
            } else {
                return;
            }
        }
    }
}
