package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;
import static dev.starq.kernels.platform.Platform.MANY_REGISTERS;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/** The micro-kernel for the rows that a {@link DoubleTile} leaves over: one vector high. */
final class DoubleEdgeTile {

    static final int OVERWRITE = -1;

    private static final DoubleVector LANE_INDEX = DoubleVector.zero(SPECIES).addIndex(1);

    private DoubleEdgeTile() {}

    /**
     * As {@link DoubleTile#multiply}, for 1 to {@link DoubleBlocking#EDGE_COLS} columns.
     *
     * @param b readable up to a multiple of four columns
     * @param done {@link #OVERWRITE} for C = A B; else C += A B, but for this many top rows, which stay as they are
     */
    static void multiply(Panel a, double[] b, int bAt, Panel c, int cols, int depth, int done) {
        MemorySegment in = a.data, out = c.data;
        // A missing column stands in for the last one, and is stored before it.
        long step = c.stride, last = c.offset + (cols - 1) * step;
        long at0 = c.offset;
        long at1 = cols > 1 ? at0 + step : last;
        long at2 = cols > 2 ? at1 + step : last;
        long at3 = cols > 3 ? at2 + step : last;
        long at4 = cols > 4 ? at3 + step : last;
        long at5 = cols > 5 ? at4 + step : last;
        long at6 = cols > 6 ? at5 + step : last;
        long at7 = cols > 7 ? at6 + step : last;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        DoubleVector c0 = zero, c1 = zero, c2 = zero, c3 = zero, c4 = zero, c5 = zero, c6 = zero, c7 = zero;
        if (done != OVERWRITE) {
            c0 = fromMemorySegment(SPECIES, out, at0, ORDER);
            c1 = fromMemorySegment(SPECIES, out, at1, ORDER);
            c2 = fromMemorySegment(SPECIES, out, at2, ORDER);
            c3 = fromMemorySegment(SPECIES, out, at3, ORDER);
            c4 = fromMemorySegment(SPECIES, out, at4, ORDER);
            c5 = fromMemorySegment(SPECIES, out, at5, ORDER);
            c6 = MANY_REGISTERS ? fromMemorySegment(SPECIES, out, at6, ORDER) : zero;
            c7 = MANY_REGISTERS ? fromMemorySegment(SPECIES, out, at7, ORDER) : zero;
        }

        long from = a.offset, next = a.stride;
        for (int k = bAt, end = bAt + depth; k < end; k++, from += next) {
            DoubleVector x = fromMemorySegment(SPECIES, in, from, ORDER);
            c0 = x.fma(broadcast(SPECIES, b[k]), c0);
            c1 = x.fma(broadcast(SPECIES, b[k + B_STRIDE]), c1);
            c2 = x.fma(broadcast(SPECIES, b[k + 2 * B_STRIDE]), c2);
            c3 = x.fma(broadcast(SPECIES, b[k + 3 * B_STRIDE]), c3);
            if (cols <= 4) {
                continue;
            }
            c4 = x.fma(broadcast(SPECIES, b[k + 4 * B_STRIDE]), c4);
            c5 = x.fma(broadcast(SPECIES, b[k + 5 * B_STRIDE]), c5);
            c6 = MANY_REGISTERS ? x.fma(broadcast(SPECIES, b[k + 6 * B_STRIDE]), c6) : zero;
            c7 = MANY_REGISTERS ? x.fma(broadcast(SPECIES, b[k + 7 * B_STRIDE]), c7) : zero;
        }

        if (done > 0) {
            VectorMask<Double> keep = LANE_INDEX.lt(broadcast(SPECIES, (double) done));
            c0 = c0.blend(fromMemorySegment(SPECIES, out, at0, ORDER), keep);
            c1 = c1.blend(fromMemorySegment(SPECIES, out, at1, ORDER), keep);
            c2 = c2.blend(fromMemorySegment(SPECIES, out, at2, ORDER), keep);
            c3 = c3.blend(fromMemorySegment(SPECIES, out, at3, ORDER), keep);
            c4 = c4.blend(fromMemorySegment(SPECIES, out, at4, ORDER), keep);
            c5 = c5.blend(fromMemorySegment(SPECIES, out, at5, ORDER), keep);
            c6 = MANY_REGISTERS ? c6.blend(fromMemorySegment(SPECIES, out, at6, ORDER), keep) : zero;
            c7 = MANY_REGISTERS ? c7.blend(fromMemorySegment(SPECIES, out, at7, ORDER), keep) : zero;
        }
        if (MANY_REGISTERS) {
            c7.intoMemorySegment(out, at7, ORDER);
            c6.intoMemorySegment(out, at6, ORDER);
        }
        c5.intoMemorySegment(out, at5, ORDER);
        c4.intoMemorySegment(out, at4, ORDER);
        c3.intoMemorySegment(out, at3, ORDER);
        c2.intoMemorySegment(out, at2, ORDER);
        c1.intoMemorySegment(out, at1, ORDER);
        c0.intoMemorySegment(out, at0, ORDER);
    }

    static Runnable drill(DrillPanels panels) {
        double[] b = new double[DoubleBlocking.EDGE_COLS * B_STRIDE];
        return () -> {
            for (int cols = 1; cols <= DoubleBlocking.EDGE_COLS; cols++) {
                int depth = cols == 2 ? 1 : DrillPanels.DEPTH;
                multiply(panels.get(cols), b, 0, panels.get(cols / 2), cols, depth, cols % 3 - 1);
            }
        };
    }
}
