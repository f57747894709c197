package dev.starq.kernels.gemm;

import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/** {@link DoubleSmallGemm} for 4 x 4 slices with two columns in each vector, so that no lane idles and nothing spills. */
final class DoubleFourByFour {

    static final long SLICE_BYTES = 16L * Double.BYTES;

    private static final VectorShuffle<Double> LEFT_TWICE = VectorShuffle.fromOp(SPECIES, lane -> lane % 4);
    private static final VectorShuffle<Double> RIGHT_TWICE = VectorShuffle.fromOp(SPECIES, lane -> lane | 4);
    private static final VectorShuffle<Double> ROW_0 = spreading(0);
    private static final VectorShuffle<Double> ROW_1 = spreading(1);
    private static final VectorShuffle<Double> ROW_2 = spreading(2);
    private static final VectorShuffle<Double> ROW_3 = spreading(3);

    private DoubleFourByFour() {}

    /** The panels hold packed slices. */
    static void multiply(Panel a, Panel b, Panel c, int slices) {
        MemorySegment left = a.data, right = b.data, out = c.data;
        long from = a.offset, factors = b.offset, to = c.offset;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (int slice = 0; slice < slices; slice++) {
            long at = slice * SLICE_BYTES;
            DoubleVector front = fromMemorySegment(SPECIES, left, from + at, ORDER);
            DoubleVector back = fromMemorySegment(SPECIES, left, from + at + BYTES, ORDER);
            DoubleVector a0 = front.rearrange(LEFT_TWICE), a1 = front.rearrange(RIGHT_TWICE);
            DoubleVector a2 = back.rearrange(LEFT_TWICE), a3 = back.rearrange(RIGHT_TWICE);
            DoubleVector x = fromMemorySegment(SPECIES, right, factors + at, ORDER);
            DoubleVector y = fromMemorySegment(SPECIES, right, factors + at + BYTES, ORDER);
            DoubleVector c0 = a0.fma(x.rearrange(ROW_0), zero), c1 = a0.fma(y.rearrange(ROW_0), zero);
            c0 = a1.fma(x.rearrange(ROW_1), c0);
            c1 = a1.fma(y.rearrange(ROW_1), c1);
            c0 = a2.fma(x.rearrange(ROW_2), c0);
            c1 = a2.fma(y.rearrange(ROW_2), c1);
            a3.fma(x.rearrange(ROW_3), c0).intoMemorySegment(out, to + at, ORDER);
            a3.fma(y.rearrange(ROW_3), c1).intoMemorySegment(out, to + at + BYTES, ORDER);
        }
    }

    private static VectorShuffle<Double> spreading(int row) {
        return VectorShuffle.fromOp(SPECIES, lane -> (lane & 4) + row);
    }

    static Runnable drill(DrillPanels panels) {
        return () -> {
            for (int call = 0; call < 8; call++) {
                multiply(panels.get(call), panels.get(call), panels.get(call), call == 0 ? 1 : DrillPanels.DEPTH);
            }
        };
    }
}
