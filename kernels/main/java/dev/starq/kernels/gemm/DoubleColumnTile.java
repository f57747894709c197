package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;
import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.gemm.DoublePacking.NEGATE_REAL;
import static dev.starq.kernels.gemm.DoublePacking.SWAP_PARTS;
import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/**
 * The micro-kernel for a matrix times one column, and for outer products: a tile one column wide. Nothing of A is used
 * twice, so it is read where it lies, complex or not. Past the last row, the last vector is computed again.
 */
final class DoubleColumnTile {

    /** Eight sums keep two FMA units of latency 4 busy. */
    static final int ROWS = 8 * LANES;

    private DoubleColumnTile() {}

    /**
     * C = A B, or C += A B, with the bits of {@link DoubleTile}.
     *
     * @param height in parts, from one vector to {@link #ROWS}
     * @param depth the columns of A
     */
    static void multiply(
            Panel a, double[] b, int bAt, Panel c, int height, int cols, int depth, int parts, boolean add) {
        MemorySegment in = a.data, out = c.data;
        long last = (long) (height - LANES) * Double.BYTES, step = a.stride;
        long r1 = Math.min(BYTES, last), r2 = Math.min(2 * BYTES, last), r3 = Math.min(3 * BYTES, last);
        long r4 = Math.min(4 * BYTES, last), r5 = Math.min(5 * BYTES, last), r6 = Math.min(6 * BYTES, last);
        DoubleVector zero = DoubleVector.zero(SPECIES);
        long to = c.offset;
        for (int j = 0; j < cols; j++, to += c.stride) {
            DoubleVector c0 = zero, c1 = zero, c2 = zero, c3 = zero, c4 = zero, c5 = zero, c6 = zero, c7 = zero;
            if (add) {
                c0 = fromMemorySegment(SPECIES, out, to, ORDER);
                c1 = fromMemorySegment(SPECIES, out, to + r1, ORDER);
                c2 = fromMemorySegment(SPECIES, out, to + r2, ORDER);
                c3 = fromMemorySegment(SPECIES, out, to + r3, ORDER);
                c4 = fromMemorySegment(SPECIES, out, to + r4, ORDER);
                c5 = fromMemorySegment(SPECIES, out, to + r5, ORDER);
                c6 = fromMemorySegment(SPECIES, out, to + r6, ORDER);
                c7 = fromMemorySegment(SPECIES, out, to + last, ORDER);
            }
            int k = bAt + j * B_STRIDE;
            long from = a.offset;
            for (int end = k + depth * parts; k != end; from += step, k += parts) {
                DoubleVector x = broadcast(SPECIES, b[k]);
                DoubleVector a0 = fromMemorySegment(SPECIES, in, from, ORDER);
                DoubleVector a1 = fromMemorySegment(SPECIES, in, from + r1, ORDER);
                DoubleVector a2 = fromMemorySegment(SPECIES, in, from + r2, ORDER);
                DoubleVector a3 = fromMemorySegment(SPECIES, in, from + r3, ORDER);
                c0 = a0.fma(x, c0);
                c1 = a1.fma(x, c1);
                c2 = a2.fma(x, c2);
                c3 = a3.fma(x, c3);
                DoubleVector y = parts == 1 ? zero : NEGATE_REAL.mul(broadcast(SPECIES, b[k + 1]));
                if (parts == 2) {
                    c0 = a0.rearrange(SWAP_PARTS).fma(y, c0);
                    c1 = a1.rearrange(SWAP_PARTS).fma(y, c1);
                    c2 = a2.rearrange(SWAP_PARTS).fma(y, c2);
                    c3 = a3.rearrange(SWAP_PARTS).fma(y, c3);
                }
                a0 = fromMemorySegment(SPECIES, in, from + r4, ORDER);
                a1 = fromMemorySegment(SPECIES, in, from + r5, ORDER);
                a2 = fromMemorySegment(SPECIES, in, from + r6, ORDER);
                a3 = fromMemorySegment(SPECIES, in, from + last, ORDER);
                c4 = a0.fma(x, c4);
                c5 = a1.fma(x, c5);
                c6 = a2.fma(x, c6);
                c7 = a3.fma(x, c7);
                if (parts == 2) {
                    c4 = a0.rearrange(SWAP_PARTS).fma(y, c4);
                    c5 = a1.rearrange(SWAP_PARTS).fma(y, c5);
                    c6 = a2.rearrange(SWAP_PARTS).fma(y, c6);
                    c7 = a3.rearrange(SWAP_PARTS).fma(y, c7);
                }
            }
            c0.intoMemorySegment(out, to, ORDER);
            c1.intoMemorySegment(out, to + r1, ORDER);
            c2.intoMemorySegment(out, to + r2, ORDER);
            c3.intoMemorySegment(out, to + r3, ORDER);
            c4.intoMemorySegment(out, to + r4, ORDER);
            c5.intoMemorySegment(out, to + r5, ORDER);
            c6.intoMemorySegment(out, to + r6, ORDER);
            c7.intoMemorySegment(out, to + last, ORDER);
        }
    }

    static Runnable drill(DrillPanels panels) {
        double[] b = new double[2 * B_STRIDE];
        return () -> {
            for (int call = 0; call < 8; call++) {
                int depth = call == 0 ? 1 : DrillPanels.DEPTH / 2;
                multiply(
                        panels.get(call),
                        b,
                        0,
                        panels.get(call / 2),
                        (call + 1) * LANES,
                        1 + call % 2,
                        depth,
                        1 + call / 4,
                        call % 3 == 0);
            }
        };
    }
}
