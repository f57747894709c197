package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;
import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/** Vector copies into the layouts that the micro-kernels read. */
final class DoublePacking {

    static final VectorShuffle<Double> SWAP_PARTS = VectorShuffle.fromOp(SPECIES, lane -> lane ^ 1);
    static final DoubleVector NEGATE_REAL = negateReal();

    private DoublePacking() {}

    /**
     * Copies columns of at least one vector; complex ones each followed by i times itself. They may be in place already. One
     * loop runs down all columns, in the order of memory.
     */
    static void left(Panel from, int rows, int cols, int parts, Panel copy) {
        MemorySegment in = from.data, to = copy.data;
        long last = (long) (rows - LANES) * Double.BYTES, pitch = copy.stride, step = from.stride;
        long source = from.offset, target = copy.offset;
        for (long row = 0, end = target + parts * pitch * cols; target != end; ) {
            // Past the end, the last vector is copied again.
            long second = Math.min(row + BYTES, last);
            DoubleVector x = fromMemorySegment(SPECIES, in, source + row, ORDER);
            DoubleVector y = fromMemorySegment(SPECIES, in, source + second, ORDER);
            x.intoMemorySegment(to, target + row, ORDER);
            y.intoMemorySegment(to, target + second, ORDER);
            if (parts == 2) {
                x.rearrange(SWAP_PARTS).mul(NEGATE_REAL).intoMemorySegment(to, target + pitch + row, ORDER);
                y.rearrange(SWAP_PARTS).mul(NEGATE_REAL).intoMemorySegment(to, target + pitch + second, ORDER);
            }
            if (second < last) {
                row = Math.min(second + BYTES, last);
            } else {
                row = 0;
                source += step;
                target += parts * pitch;
            }
        }
    }

    /**
     * Copies short columns, of at least one vector, to {@link DoubleBlocking#B_STRIDE} apart. The inner loop runs across
     * them: for a loop down a segment, C2 hoists the range checks at a cost that only long loops repay.
     */
    static void right(Panel from, int height, int cols, double[] to) {
        MemorySegment in = from.data;
        for (int row = 0, last = height - LANES; row < height; row += 4 * LANES) {
            // Past the end, the last vector is copied again.
            int r0 = Math.min(row, last),
                    r1 = Math.min(r0 + LANES, last),
                    r2 = Math.min(r1 + LANES, last),
                    r3 = Math.min(r2 + LANES, last);
            long source = from.offset, step = from.stride;
            for (int at = 0; at < cols * B_STRIDE; at += B_STRIDE, source += step) {
                fromMemorySegment(SPECIES, in, source + (long) r0 * Double.BYTES, ORDER)
                        .intoArray(to, at + r0);
                fromMemorySegment(SPECIES, in, source + (long) r1 * Double.BYTES, ORDER)
                        .intoArray(to, at + r1);
                fromMemorySegment(SPECIES, in, source + (long) r2 * Double.BYTES, ORDER)
                        .intoArray(to, at + r2);
                fromMemorySegment(SPECIES, in, source + (long) r3 * Double.BYTES, ORDER)
                        .intoArray(to, at + r3);
            }
        }
    }

    private static DoubleVector negateReal() {
        double[] signs = new double[LANES];
        for (int lane = 0; lane < LANES; lane++) {
            signs[lane] = lane % 2 == 0 ? -1 : 1;
        }
        return DoubleVector.fromArray(SPECIES, signs, 0);
    }

    static Runnable drillLeft(DrillPanels panels) {
        return () -> {
            for (int call = 0; call < 8; call++) {
                int cols = call == 0 ? 1 : DrillPanels.DEPTH / 2;
                left(panels.get(call), (1 + call % 4) * LANES, cols, 1 + call / 4, panels.get(call / 2));
            }
        };
    }

    static Runnable drillRight(DrillPanels panels) {
        double[] to = new double[24 * B_STRIDE];
        return () -> {
            for (int call = 0; call < 8; call++) {
                right(panels.get(call), (call + 1) * LANES, call == 1 ? 1 : 24, to);
            }
        };
    }
}
