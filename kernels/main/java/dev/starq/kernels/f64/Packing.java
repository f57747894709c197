package dev.starq.kernels.f64;

import static dev.starq.kernels.Platform.MANY_REGISTERS;
import static dev.starq.kernels.f64.Blocking.B_STRIDE;
import static dev.starq.kernels.f64.Blocking.LANES;
import static dev.starq.kernels.f64.Lanes.BYTES;
import static dev.starq.kernels.f64.Lanes.ORDER;
import static dev.starq.kernels.f64.Lanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/** Vector copies into the layouts that the micro-kernels read. */
final class Packing {

    private static final VectorShuffle<Double> SWAP_PARTS = VectorShuffle.fromOp(SPECIES, lane -> lane ^ 1);
    private static final DoubleVector NEGATE_REAL = negateReal();

    private Packing() {}

    /** Copies columns that are one tile high, or one vector high. */
    static void left(Panel from, int cols, boolean wholeTile, MemorySegment to, long toStride) {
        MemorySegment in = from.data;
        long source = from.offset, step = from.stride, target = 0;
        for (int j = 0; j < cols; j++, source += step, target += toStride) {
            fromMemorySegment(SPECIES, in, source, ORDER).intoMemorySegment(to, target, ORDER);
            if (wholeTile) {
                fromMemorySegment(SPECIES, in, source + BYTES, ORDER).intoMemorySegment(to, target + BYTES, ORDER);
            }
            if (wholeTile && MANY_REGISTERS) {
                fromMemorySegment(SPECIES, in, source + 2 * BYTES, ORDER)
                        .intoMemorySegment(to, target + 2 * BYTES, ORDER);
                fromMemorySegment(SPECIES, in, source + 3 * BYTES, ORDER)
                        .intoMemorySegment(to, target + 3 * BYTES, ORDER);
            }
        }
    }

    /** Sets each odd column of a gapless panel to i times the column before it. */
    static void timesI(MemorySegment panel, int pairs, long columnBytes) {
        for (long pair = 0, end = 2L * pairs * columnBytes; pair < end; pair += 2 * columnBytes) {
            for (long at = pair; at < pair + columnBytes; at += BYTES) {
                fromMemorySegment(SPECIES, panel, at, ORDER)
                        .rearrange(SWAP_PARTS)
                        .mul(NEGATE_REAL)
                        .intoMemorySegment(panel, at + columnBytes, ORDER);
            }
        }
    }

    /**
     * Copies short columns, of at least one vector, to {@link Blocking#B_STRIDE} apart. The inner loop runs across
     * them: for a loop down a segment, C2 hoists the range checks at a cost that only long loops repay.
     */
    static void right(Panel from, int height, int cols, double[] to) {
        MemorySegment in = from.data;
        for (int row = 0; row < height; row += 2 * LANES) {
            int first = Math.min(row, height - LANES), second = Math.min(row + LANES, height - LANES) - first;
            long source = from.offset + (long) first * Double.BYTES,
                    step = from.stride,
                    below = (long) second * Double.BYTES;
            for (int at = first, end = first + cols * B_STRIDE; at < end; at += B_STRIDE, source += step) {
                fromMemorySegment(SPECIES, in, source, ORDER).intoArray(to, at);
                fromMemorySegment(SPECIES, in, source + below, ORDER).intoArray(to, at + second);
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
}
