package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;
import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.gemm.DoublePacking.NEGATE_REAL;
import static dev.starq.kernels.gemm.DoublePacking.SWAP_PARTS;
import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * The micro-kernel of large products on 16 registers, with the bits of {@link DoubleTile}. A is packed into an array at a
 * constant stride, so no range check is left in the loop. With a sixth column, or a stride of A that no address mode can scale, C2 loads too many factors early and keeps sums on the stack.
 */
final class DoublePackedTile {
    static final int ROWS = 2 * LANES;
    static final int COLS = 5;

    /** The upper vectors of a tile's columns lie in one run, and the lower ones this much further. */
    private static final int HALF = LANES * B_STRIDE;

    /** The room that the rows of one tile take in the packed A. */
    static final int SIZE = 2 * HALF;

    private DoublePackedTile() {}

    /**
     * Copies up to {@link DoubleBlocking#DEPTH} real columns of A, tile by tile. A complex column a becomes the pair a, i a.
     *
     * @param rows in parts, a multiple of {@link #ROWS}
     */
    static void pack(Panel from, int rows, int cols, int parts, double[] to) {
        MemorySegment in = from.data;
        int end = LANES * parts * cols, all = rows / ROWS * SIZE;
        long source = from.offset, back = from.stride - (long) rows * Double.BYTES;
        for (int column = 0, at = 0; column != end; ) {
            DoubleVector x = fromMemorySegment(SPECIES, in, source, ORDER);
            DoubleVector y = fromMemorySegment(SPECIES, in, source + BYTES, ORDER);
            x.intoArray(to, at);
            y.intoArray(to, at + HALF);
            if (parts == 2) {
                x.rearrange(SWAP_PARTS).mul(NEGATE_REAL).intoArray(to, at + LANES);
                y.rearrange(SWAP_PARTS).mul(NEGATE_REAL).intoArray(to, at + HALF + LANES);
            }
            source += 2 * BYTES;
            at += SIZE;
            if (at >= all) {
                source += back;
                column += LANES * parts;
                at = column;
            }
        }
    }

    /**
     * C = A B, or C += A B.
     *
     * @param b packed columns {@link DoubleBlocking#B_STRIDE} apart, of which {@link #COLS} are readable
     * @param cols 1 to {@link #COLS}; no other column of C is touched
     */
    static void multiply(double[] a, int aAt, double[] b, int bAt, Panel c, int cols, int depth, boolean add) {
        MemorySegment out = c.data;
        // A missing column stands in for the last one, and is stored before it.
        long step = c.stride, at0 = c.offset, last = at0 + (cols - 1) * step;
        long at1 = cols > 1 ? at0 + step : last, at2 = cols > 2 ? at1 + step : last, at3 = cols > 3 ? at2 + step : last;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector c00 = zero, c01 = zero, c02 = zero, c03 = zero, c04 = zero;
        DoubleVector c10 = zero, c11 = zero, c12 = zero, c13 = zero, c14 = zero;
        if (add) {
            c00 = fromMemorySegment(SPECIES, out, at0, ORDER);
            c10 = fromMemorySegment(SPECIES, out, at0 + BYTES, ORDER);
            c01 = fromMemorySegment(SPECIES, out, at1, ORDER);
            c11 = fromMemorySegment(SPECIES, out, at1 + BYTES, ORDER);
            c02 = fromMemorySegment(SPECIES, out, at2, ORDER);
            c12 = fromMemorySegment(SPECIES, out, at2 + BYTES, ORDER);
            c03 = fromMemorySegment(SPECIES, out, at3, ORDER);
            c13 = fromMemorySegment(SPECIES, out, at3 + BYTES, ORDER);
            c04 = fromMemorySegment(SPECIES, out, last, ORDER);
            c14 = fromMemorySegment(SPECIES, out, last + BYTES, ORDER);
        }
        for (int k = bAt, end = bAt + depth, origin = aAt - LANES * bAt; k < end; k++) {
            DoubleVector a0 = fromArray(SPECIES, a, origin + LANES * k),
                    a1 = fromArray(SPECIES, a, origin + LANES * k + HALF);
            DoubleVector x = broadcast(SPECIES, b[k]);
            c00 = a0.fma(x, c00);
            c10 = a1.fma(x, c10);
            x = broadcast(SPECIES, b[k + B_STRIDE]);
            c01 = a0.fma(x, c01);
            c11 = a1.fma(x, c11);
            x = broadcast(SPECIES, b[k + 2 * B_STRIDE]);
            c02 = a0.fma(x, c02);
            c12 = a1.fma(x, c12);
            x = broadcast(SPECIES, b[k + 3 * B_STRIDE]);
            c03 = a0.fma(x, c03);
            c13 = a1.fma(x, c13);
            x = broadcast(SPECIES, b[k + 4 * B_STRIDE]);
            c04 = a0.fma(x, c04);
            c14 = a1.fma(x, c14);
        }
        c04.intoMemorySegment(out, last, ORDER);
        c14.intoMemorySegment(out, last + BYTES, ORDER);
        c03.intoMemorySegment(out, at3, ORDER);
        c13.intoMemorySegment(out, at3 + BYTES, ORDER);
        c02.intoMemorySegment(out, at2, ORDER);
        c12.intoMemorySegment(out, at2 + BYTES, ORDER);
        c01.intoMemorySegment(out, at1, ORDER);
        c11.intoMemorySegment(out, at1 + BYTES, ORDER);
        c00.intoMemorySegment(out, at0, ORDER);
        c10.intoMemorySegment(out, at0 + BYTES, ORDER);
    }

    static List<Runnable> drills(DrillPanels panels) {
        double[] a = new double[2 * SIZE], b = new double[COLS * B_STRIDE];
        Runnable packing = () -> {
            for (int call = 0; call < 8; call++) {
                pack(panels.get(call), (1 + call % 2) * ROWS, call == 0 ? 1 : DrillPanels.DEPTH / 2, 1 + call / 4, a);
            }
        };
        Runnable multiplying = () -> {
            for (int call = 0; call < 8; call++) {
                multiply(
                        a,
                        0,
                        b,
                        0,
                        panels.get(call),
                        Math.min(call + 1, COLS),
                        call == 7 ? 1 : DrillPanels.DEPTH,
                        call % 3 != 2);
            }
        };
        return List.of(packing, multiplying);
    }
}
