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
 * The GEMM micro-kernel: a tile of C, {@link DoubleBlocking#TILE_ROWS} high, held in registers while k runs.
 *
 * <p>It is written out because a vector in an array, or passed to a helper that C2 declines to inline, goes to the
 * heap. {@code cRJ} is vector R of column J. Vectors 2 and 3 exist only with 32 registers; otherwise
 * they must stay constant, since C2 computes even a sum that is never stored in case it has to deoptimise.
 */
final class DoubleTile {

    private DoubleTile() {}

    /**
     * C = A B, or C += A B.
     *
     * @param b packed columns {@link DoubleBlocking#B_STRIDE} apart, readable up to an even number of them
     * @param cols 1 to {@link DoubleBlocking#TILE_COLS}; no other column of C is touched
     */
    static void multiply(Panel a, double[] b, int bAt, Panel c, int cols, int depth, boolean add) {
        MemorySegment in = a.data, out = c.data;
        long step = c.stride;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector c00 = zero, c10 = zero, c20 = zero, c30 = zero;
        DoubleVector c01 = zero, c11 = zero, c21 = zero, c31 = zero;
        DoubleVector c02 = zero, c12 = zero, c22 = zero, c32 = zero;
        DoubleVector c03 = zero, c13 = zero, c23 = zero, c33 = zero;
        DoubleVector c04 = zero, c14 = zero, c24 = zero, c34 = zero;
        DoubleVector c05 = zero, c15 = zero, c25 = zero, c35 = zero;
        // Columns enter on the right and move left. Written out, these loads would make the method too large for C1,
        // and HotSpot can leave such a method unprofiled, and so without C2, for ever.
        for (int j = 0; add && j < DoubleBlocking.TILE_COLS; j++) {
            c00 = c01;
            c10 = c11;
            c20 = c21;
            c30 = c31;
            c01 = c02;
            c11 = c12;
            c21 = c22;
            c31 = c32;
            c02 = c03;
            c12 = c13;
            c22 = c23;
            c32 = c33;
            c03 = c04;
            c13 = c14;
            c23 = c24;
            c33 = c34;
            c04 = c05;
            c14 = c15;
            c24 = c25;
            c34 = c35;
            long at = c.offset + Math.min(j, cols - 1) * step;
            c05 = fromMemorySegment(SPECIES, out, at, ORDER);
            c15 = fromMemorySegment(SPECIES, out, at + BYTES, ORDER);
            c25 = MANY_REGISTERS ? fromMemorySegment(SPECIES, out, at + 2 * BYTES, ORDER) : zero;
            c35 = MANY_REGISTERS ? fromMemorySegment(SPECIES, out, at + 3 * BYTES, ORDER) : zero;
        }

        long from = a.offset, next = a.stride;
        for (int k = bAt, end = bAt + depth; k < end; k++, from += next) {
            DoubleVector a0 = fromMemorySegment(SPECIES, in, from, ORDER);
            DoubleVector a1 = fromMemorySegment(SPECIES, in, from + BYTES, ORDER);
            DoubleVector a2 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, from + 2 * BYTES, ORDER) : zero;
            DoubleVector a3 = MANY_REGISTERS ? fromMemorySegment(SPECIES, in, from + 3 * BYTES, ORDER) : zero;
            DoubleVector x = broadcast(SPECIES, b[k]);
            c00 = a0.fma(x, c00);
            c10 = a1.fma(x, c10);
            c20 = MANY_REGISTERS ? a2.fma(x, c20) : zero;
            c30 = MANY_REGISTERS ? a3.fma(x, c30) : zero;
            x = broadcast(SPECIES, b[k + B_STRIDE]);
            c01 = a0.fma(x, c01);
            c11 = a1.fma(x, c11);
            c21 = MANY_REGISTERS ? a2.fma(x, c21) : zero;
            c31 = MANY_REGISTERS ? a3.fma(x, c31) : zero;
            if (cols <= 2) {
                continue;
            }
            fence(from, -1L - depth);
            x = broadcast(SPECIES, b[k + 2 * B_STRIDE]);
            c02 = a0.fma(x, c02);
            c12 = a1.fma(x, c12);
            c22 = MANY_REGISTERS ? a2.fma(x, c22) : zero;
            c32 = MANY_REGISTERS ? a3.fma(x, c32) : zero;
            x = broadcast(SPECIES, b[k + 3 * B_STRIDE]);
            c03 = a0.fma(x, c03);
            c13 = a1.fma(x, c13);
            c23 = MANY_REGISTERS ? a2.fma(x, c23) : zero;
            c33 = MANY_REGISTERS ? a3.fma(x, c33) : zero;
            if (cols <= 4) {
                continue;
            }
            fence(from, -2L - depth);
            x = broadcast(SPECIES, b[k + 4 * B_STRIDE]);
            c04 = a0.fma(x, c04);
            c14 = a1.fma(x, c14);
            c24 = MANY_REGISTERS ? a2.fma(x, c24) : zero;
            c34 = MANY_REGISTERS ? a3.fma(x, c34) : zero;
            x = broadcast(SPECIES, b[k + 5 * B_STRIDE]);
            c05 = a0.fma(x, c05);
            c15 = a1.fma(x, c15);
            c25 = MANY_REGISTERS ? a2.fma(x, c25) : zero;
            c35 = MANY_REGISTERS ? a3.fma(x, c35) : zero;
        }

        long at = c.offset;
        c00.intoMemorySegment(out, at, ORDER);
        c10.intoMemorySegment(out, at + BYTES, ORDER);
        if (MANY_REGISTERS) {
            c20.intoMemorySegment(out, at + 2 * BYTES, ORDER);
            c30.intoMemorySegment(out, at + 3 * BYTES, ORDER);
        }
        if (cols == 1) {
            return;
        }
        at += step;
        c01.intoMemorySegment(out, at, ORDER);
        c11.intoMemorySegment(out, at + BYTES, ORDER);
        if (MANY_REGISTERS) {
            c21.intoMemorySegment(out, at + 2 * BYTES, ORDER);
            c31.intoMemorySegment(out, at + 3 * BYTES, ORDER);
        }
        if (cols == 2) {
            return;
        }
        at += step;
        c02.intoMemorySegment(out, at, ORDER);
        c12.intoMemorySegment(out, at + BYTES, ORDER);
        if (MANY_REGISTERS) {
            c22.intoMemorySegment(out, at + 2 * BYTES, ORDER);
            c32.intoMemorySegment(out, at + 3 * BYTES, ORDER);
        }
        if (cols == 3) {
            return;
        }
        at += step;
        c03.intoMemorySegment(out, at, ORDER);
        c13.intoMemorySegment(out, at + BYTES, ORDER);
        if (MANY_REGISTERS) {
            c23.intoMemorySegment(out, at + 2 * BYTES, ORDER);
            c33.intoMemorySegment(out, at + 3 * BYTES, ORDER);
        }
        if (cols == 4) {
            return;
        }
        at += step;
        c04.intoMemorySegment(out, at, ORDER);
        c14.intoMemorySegment(out, at + BYTES, ORDER);
        if (MANY_REGISTERS) {
            c24.intoMemorySegment(out, at + 2 * BYTES, ORDER);
            c34.intoMemorySegment(out, at + 3 * BYTES, ORDER);
        }
        if (cols == 5) {
            return;
        }
        at += step;
        c05.intoMemorySegment(out, at, ORDER);
        c15.intoMemorySegment(out, at + BYTES, ORDER);
        if (MANY_REGISTERS) {
            c25.intoMemorySegment(out, at + 2 * BYTES, ORDER);
            c35.intoMemorySegment(out, at + 3 * BYTES, ORDER);
        }
    }

    /**
     * A branch that is never taken, and that C2 moves no load across. With 16 registers it would otherwise load more factors
     * early, and in some runs keep a sum on the stack, at half the speed.
     */
    private static void fence(long offset, long never) {
        if (!MANY_REGISTERS && offset == never) {
            throw new AssertionError();
        }
    }

    static Runnable drill(DrillPanels panels) {
        double[] b = new double[DoubleBlocking.TILE_COLS * B_STRIDE];
        return () -> {
            for (int call = 0; call < 8; call++) {
                int cols = Math.min(call + 1, DoubleBlocking.TILE_COLS), depth = call == 7 ? 1 : DrillPanels.DEPTH;
                multiply(panels.get(call), b, 0, panels.get(call / 2), cols, depth, call % 3 != 2);
            }
        };
    }
}
