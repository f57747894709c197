package dev.starq.kernels.gemm;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.LANE_INDEX;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * The micro-kernel of every product. It runs along a band of C, six columns at a time, and holds the sums of that tile in
 * registers while k runs. Unless it is staged, all operands are native memory, often the caller's own.
 *
 * <p>A complex product is a real one of twice the height and width: A times the real parts of B, and A times their
 * imaginary parts, which {@link DoubleMerge} joins.
 */
@SuppressWarnings("cast") // The derived class needs the casts.
final class DoubleTile {

    /** The height of the tile. The build derives copies of this class with 1 to 3, since C2 needs it to be a constant. */
    private static final int VECTORS = 4;

    /**
     * Whether A comes from a {@link DoubleStage}, as it does in one more derived copy. With 16 registers, checking each load from
     * a segment takes a third of the loop, while C2 checks an array once for a tile.
     */
    private static final boolean STAGED = false;

    /** Whether the sums leave only four registers for A and B. */
    private static final boolean CROWDED = VECTORS == 2 && !MANY_REGISTERS;

    /**
     * Reads B. A read checks that the whole window lies in the segment, and that its index lies in the window. C2 does the first
     * check once for a tile, and drops the second, since the indices are masked.
     */
    private static final VarHandle WINDOW = MemoryLayout.sequenceLayout(Band.WINDOW, JAVA_DOUBLE_UNALIGNED)
            .varHandle(MemoryLayout.PathElement.sequenceElement())
            .withInvokeExactBehavior();

    /** Adding minus zero changes no number, not even the sign of a zero. */
    private static final DoubleVector NOTHING = broadcast(SPECIES, (double) -0.0);

    private DoubleTile() {}

    /**
     * Computes C = A B on one band of some slices. The second vector is the last of the band, and overlaps the one above it. The
     * staged tile takes all bands of one slice, and runs down them for each six columns, so that it writes C in the order of memory.
     *
     * <p>The stage, and the factors of a {@link DoubleMerge}, serve only that tile.
     *
     * <p>The method is written out, because a vector in an array, or passed to a call that is not inlined, goes to the heap.
     * {@code cRJ} is vector R of column J.
     */
    static void run(Band band, double[] staged, double[] factors) {
        if (band.cols == 0) {
            return;
        }
        MemorySegment a = asNative(band.a), b = asNative(band.b), c = asNative(band.c);
        long last = band.last, corner = 0, start = 0, column = 0, top = 0, aStep = band.aStep;
        long odd = band.bOdd, pair = band.bPair, cOdd = band.cOdd, cPair = band.cPair;
        int step = band.bStep, rest = 0, two = Kernel.opaque(2);
        int stride = STAGED ? 2 * LANES : step, size = band.depth * stride & Band.DOWN_MASK, first = 0, stop = 0;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector c00 = zero, c01 = zero, c02 = zero, c03 = zero, c04 = zero, c05 = zero;
        DoubleVector c10 = zero, c11 = zero, c12 = zero, c13 = zero, c14 = zero, c15 = zero;
        DoubleVector c20 = zero, c21 = zero, c22 = zero, c23 = zero, c24 = zero, c25 = zero;
        DoubleVector c30 = zero, c31 = zero, c32 = zero, c33 = zero, c34 = zero, c35 = zero;
        // The first round only clears the sums. With that at the top of the loop, C2 hoists a check that fails, and
        // compiles twice.
        for (int slice = -1; ; ) {
            if (slice >= 0) {
                // Past the last column, an earlier one is computed again.
                long b1 = rest > 1 ? odd & Band.ACROSS_MASK : 0, b2 = rest > 2 ? pair & Band.ACROSS_MASK : 0;
                long b3 = rest > 3 ? pair + odd & Band.ACROSS_MASK : b2,
                        b4 = rest > 4 ? 2 * pair & Band.ACROSS_MASK : 0;
                long b5 = rest > 5 ? 2 * pair + odd & Band.ACROSS_MASK : b4;
                long from = corner;
                int i = STAGED ? first & Band.STAGE_MASK : 0, k = 0;
                stop = i + size;
                // Unless it is staged, the loop steps by a variable, or C2 would unroll it and run out of registers.
                do {
                    long at = (STAGED ? k : i) & Band.DOWN_MASK;
                    DoubleVector a0, a1, a2 = zero, a3 = zero;
                    if (STAGED) {
                        a0 = fromArray(SPECIES, staged, i);
                        a1 = fromArray(SPECIES, staged, i + LANES);
                    } else {
                        a0 = fromMemorySegment(SPECIES, a, from, ORDER);
                        a1 = VECTORS > 1 ? fromMemorySegment(SPECIES, a, from + last, ORDER) : zero;
                        a2 = VECTORS > 2 ? fromMemorySegment(SPECIES, a, from + BYTES, ORDER) : zero;
                        a3 = VECTORS > 3 ? fromMemorySegment(SPECIES, a, from + 2 * BYTES, ORDER) : zero;
                    }
                    DoubleVector x0 = broadcast(SPECIES, (double) WINDOW.get(b, start, at));
                    c00 = a0.fma(x0, c00);
                    c10 = VECTORS > 1 ? a1.fma(x0, c10) : zero;
                    DoubleVector x1 = broadcast(SPECIES, (double) WINDOW.get(b, start, at + b1));
                    c01 = a0.fma(x1, c01);
                    c11 = VECTORS > 1 ? a1.fma(x1, c11) : zero;
                    // These two branches are never taken. They keep C2 from loading entries of B early, for which it
                    // has no registers.
                    if (CROWDED && i == stop) {
                        break;
                    }
                    DoubleVector x2 = broadcast(SPECIES, (double) WINDOW.get(b, start, at + b2));
                    c02 = a0.fma(x2, c02);
                    c12 = VECTORS > 1 ? a1.fma(x2, c12) : zero;
                    DoubleVector x3 = broadcast(SPECIES, (double) WINDOW.get(b, start, at + b3));
                    c03 = a0.fma(x3, c03);
                    c13 = VECTORS > 1 ? a1.fma(x3, c13) : zero;
                    if (CROWDED && (STAGED ? k : i) < 0) {
                        break;
                    }
                    DoubleVector x4 = broadcast(SPECIES, (double) WINDOW.get(b, start, at + b4));
                    c04 = a0.fma(x4, c04);
                    c14 = VECTORS > 1 ? a1.fma(x4, c14) : zero;
                    DoubleVector x5 = broadcast(SPECIES, (double) WINDOW.get(b, start, at + b5));
                    c05 = a0.fma(x5, c05);
                    c15 = VECTORS > 1 ? a1.fma(x5, c15) : zero;
                    // These come after all reads of B, which C2 inlines only in the first 18,000 nodes that it parses.
                    if (VECTORS > 2) {
                        c20 = a2.fma(x0, c20);
                        c21 = a2.fma(x1, c21);
                        c22 = a2.fma(x2, c22);
                        c23 = a2.fma(x3, c23);
                        c24 = a2.fma(x4, c24);
                        c25 = a2.fma(x5, c25);
                    }
                    if (VECTORS > 3) {
                        c30 = a3.fma(x0, c30);
                        c31 = a3.fma(x1, c31);
                        c32 = a3.fma(x2, c32);
                        c33 = a3.fma(x3, c33);
                        c34 = a3.fma(x4, c34);
                        c35 = a3.fma(x5, c35);
                    }
                    from += STAGED ? 0 : aStep;
                    k += STAGED ? step : 0;
                    i += stride;
                } while (i < stop);
                // Pairs of columns leave by shifting through the registers. With a store for each, C1 could not compile
                // this method.
                long to = column + top;
                for (int left = rest, end = Math.max(0, rest - Band.COLS); left > end; left -= two, to += cPair) {
                    long beside = to + (left > 1 ? cOdd : 0);
                    if (STAGED && band.scales) {
                        DoubleVector p = fromArray(SPECIES, factors, 0), q = fromArray(SPECIES, factors, LANES);
                        c00 = c00.mul(p);
                        c10 = c10.mul(p);
                        if (band.complex) {
                            c00 = c01 = c01.rearrange(SWAP_PARTS).fma(q, c00);
                            c10 = c11 = c11.rearrange(SWAP_PARTS).fma(q, c10);
                        } else {
                            c01 = c01.mul(p);
                            c11 = c11.mul(p);
                        }
                    }
                    if (STAGED && band.adds && top == band.lowest) {
                        // The rows that the last band shares with the one above it have got their sums already.
                        VectorMask<Double> upper = LANE_INDEX.lt(broadcast(SPECIES, (double) band.shared));
                        VectorMask<Double> lower = LANE_INDEX.lt(broadcast(SPECIES, (double) (band.shared - LANES)));
                        c00 = c00.blend(NOTHING, upper);
                        c01 = c01.blend(NOTHING, upper);
                        c10 = c10.blend(NOTHING, lower);
                        c11 = c11.blend(NOTHING, lower);
                    }
                    if (STAGED && band.array instanceof double[] array) {
                        int x = (int) (to / Double.BYTES), y = (int) (beside / Double.BYTES);
                        if (band.adds) {
                            c00 = c00.add(fromArray(SPECIES, array, x));
                            c01 = c01.add(fromArray(SPECIES, array, y));
                            c10 = c10.add(fromArray(SPECIES, array, x + LANES));
                            c11 = c11.add(fromArray(SPECIES, array, y + LANES));
                        }
                        c00.intoArray(array, x);
                        c01.intoArray(array, y);
                        c10.intoArray(array, x + LANES);
                        c11.intoArray(array, y + LANES);
                    } else {
                        if (STAGED && band.adds) {
                            c00 = c00.add(fromMemorySegment(SPECIES, c, to, ORDER));
                            c01 = c01.add(fromMemorySegment(SPECIES, c, beside, ORDER));
                            c10 = c10.add(fromMemorySegment(SPECIES, c, to + last, ORDER));
                            c11 = c11.add(fromMemorySegment(SPECIES, c, beside + last, ORDER));
                        }
                        c00.intoMemorySegment(c, to, ORDER);
                        c01.intoMemorySegment(c, beside, ORDER);
                        if (VECTORS > 1) {
                            c10.intoMemorySegment(c, to + last, ORDER);
                            c11.intoMemorySegment(c, beside + last, ORDER);
                        }
                    }
                    if (VECTORS > 2) {
                        c20.intoMemorySegment(c, to + BYTES, ORDER);
                        c21.intoMemorySegment(c, beside + BYTES, ORDER);
                    }
                    if (VECTORS > 3) {
                        c30.intoMemorySegment(c, to + 2 * BYTES, ORDER);
                        c31.intoMemorySegment(c, beside + 2 * BYTES, ORDER);
                    }
                    c00 = c02;
                    c01 = c03;
                    c02 = c04;
                    c03 = c05;
                    c10 = c12;
                    c11 = c13;
                    c12 = c14;
                    c13 = c15;
                    c20 = c22;
                    c21 = c23;
                    c22 = c24;
                    c23 = c25;
                    c30 = c32;
                    c31 = c33;
                    c32 = c34;
                    c33 = c35;
                }
                if (STAGED && top < band.lowest) {
                    top = Math.min(top + 2 * BYTES, band.lowest);
                    first = stop;
                } else {
                    top = 0;
                    first = band.stagedAt;
                    rest -= Band.COLS;
                    column += Band.COLS / 2 * cPair;
                    start += Band.COLS / 2 * Double.BYTES * pair;
                }
            }
            if (rest <= 0) {
                if (++slice == band.slices) {
                    return;
                }
                corner = band.aAt + slice * band.aNext;
                start = band.bAt + slice * band.bNext;
                column = band.cAt + slice * band.cNext;
                rest = band.cols;
                first = band.stagedAt;
            }
            c00 = c01 = c02 = c03 = c04 = c05 = zero;
            c10 = c11 = c12 = c13 = c14 = c15 = zero;
            c20 = c21 = c22 = c23 = c24 = c25 = zero;
            c30 = c31 = c32 = c33 = c34 = c35 = zero;
        }
    }
}
