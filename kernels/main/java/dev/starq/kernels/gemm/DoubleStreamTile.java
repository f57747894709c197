package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;
import static dev.starq.kernels.platform.Platform.MANY_REGISTERS;
import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/**
 * The micro-kernel for a tall A and a thin B, where reading A is the cost. Eight columns of A stream past, few enough
 * for the hardware prefetcher. Each piece of them waits in registers while it is added to every column of C, and
 * meanwhile the next pieces arrive. {@code aRK} is vector R of column K.
 */
final class DoubleStreamTile {

    static final int VECTORS = MANY_REGISTERS ? 3 : 1;
    static final int ROWS = VECTORS * DoubleBlocking.LANES;

    private DoubleStreamTile() {}

    /** C += A B, for a height that is a multiple of {@link #ROWS}. */
    static void multiplyAdd(Panel a, double[] b, int bAt, Panel c, int cols, int height) {
        MemorySegment in = a.data, out = c.data;
        long step = a.stride, next = c.stride, distance = c.offset - a.offset;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (long top = a.offset, end = top + (long) height * Double.BYTES; top != end; top += VECTORS * BYTES) {
            long at = top;
            DoubleVector a00 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a10 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a20 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a01 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a11 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a21 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a02 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a12 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a22 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a03 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a13 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a23 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a04 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a14 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a24 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a05 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a15 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a25 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a06 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a16 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a26 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at += step;
            DoubleVector a07 = fromMemorySegment(SPECIES, in, at, ORDER);
            DoubleVector a17 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + BYTES, ORDER) : zero;
            DoubleVector a27 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, at + 2 * BYTES, ORDER) : zero;
            at = top + distance;
            for (int j = 0, k = bAt; j < cols; j++, k += B_STRIDE, at += next) {
                DoubleVector c0 = fromMemorySegment(SPECIES, out, at, ORDER);
                DoubleVector c1 = MANY_REGISTERS ? fromMemorySegment(SPECIES, out, at + BYTES, ORDER) : zero;
                DoubleVector c2 = MANY_REGISTERS ? fromMemorySegment(SPECIES, out, at + 2 * BYTES, ORDER) : zero;
                DoubleVector x = broadcast(SPECIES, b[k]);
                c0 = a00.fma(x, c0);
                c1 = MANY_REGISTERS ? a10.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a20.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 1]);
                c0 = a01.fma(x, c0);
                c1 = MANY_REGISTERS ? a11.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a21.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 2]);
                c0 = a02.fma(x, c0);
                c1 = MANY_REGISTERS ? a12.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a22.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 3]);
                c0 = a03.fma(x, c0);
                c1 = MANY_REGISTERS ? a13.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a23.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 4]);
                c0 = a04.fma(x, c0);
                c1 = MANY_REGISTERS ? a14.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a24.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 5]);
                c0 = a05.fma(x, c0);
                c1 = MANY_REGISTERS ? a15.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a25.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 6]);
                c0 = a06.fma(x, c0);
                c1 = MANY_REGISTERS ? a16.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a26.fma(x, c2) : zero;
                x = broadcast(SPECIES, b[k + 7]);
                c0 = a07.fma(x, c0);
                c1 = MANY_REGISTERS ? a17.fma(x, c1) : zero;
                c2 = MANY_REGISTERS ? a27.fma(x, c2) : zero;
                c0.intoMemorySegment(out, at, ORDER);
                if (MANY_REGISTERS) {
                    c1.intoMemorySegment(out, at + BYTES, ORDER);
                    c2.intoMemorySegment(out, at + 2 * BYTES, ORDER);
                }
            }
        }
    }

    static Runnable drill(DrillPanels panels) {
        double[] b = new double[8 * B_STRIDE];
        return () -> {
            for (int cols = 1; cols <= 8; cols++) {
                multiplyAdd(panels.get(cols), b, 0, panels.get(cols / 2), cols, cols <= 2 ? ROWS : 5 * ROWS);
            }
        };
    }
}
