package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * Products of many packed slices whose columns fit one vector, where any set-up or copy would dominate. A whole A
 * stays in registers, and shuffles spread the entries of B.
 *
 * <p>It needs no masks. A vector that is longer than a column spills into the next ones, and they are written later.
 */
final class DoubleSmallGemm {

    private static final VectorShuffle<Double> LANE_0 = spreading(0);
    private static final VectorShuffle<Double> LANE_1 = spreading(1);
    private static final VectorShuffle<Double> LANE_2 = spreading(2);
    private static final VectorShuffle<Double> LANE_3 = spreading(3);
    private static final VectorShuffle<Double> LANE_4 = spreading(4);
    private static final VectorShuffle<Double> LANE_5 = spreading(5);
    private static final VectorShuffle<Double> LANE_6 = spreading(6);
    private static final VectorShuffle<Double> LANE_7 = spreading(7);

    private DoubleSmallGemm() {}

    /** The panels' strides are the heights of their columns, and each slice follows the one before. */
    static void multiply(Panel a, Panel b, Panel c, long slices, int cols, int depth) {
        MemorySegment left = a.data, right = b.data, out = c.data;
        long from = a.offset, factors = b.offset, to = c.offset, column = a.stride, factorColumn = b.stride;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (long slice = 0; slice < slices; slice++, from += depth * column) {
            DoubleVector a0 = fromMemorySegment(SPECIES, left, from, ORDER);
            DoubleVector a1 = depth > 1 ? fromMemorySegment(SPECIES, left, from + column, ORDER) : zero;
            DoubleVector a2 = depth > 2 ? fromMemorySegment(SPECIES, left, from + 2 * column, ORDER) : zero;
            DoubleVector a3 = depth > 3 ? fromMemorySegment(SPECIES, left, from + 3 * column, ORDER) : zero;
            DoubleVector a4 = depth > 4 ? fromMemorySegment(SPECIES, left, from + 4 * column, ORDER) : zero;
            DoubleVector a5 = depth > 5 ? fromMemorySegment(SPECIES, left, from + 5 * column, ORDER) : zero;
            DoubleVector a6 = depth > 6 ? fromMemorySegment(SPECIES, left, from + 6 * column, ORDER) : zero;
            DoubleVector a7 = depth > 7 ? fromMemorySegment(SPECIES, left, from + 7 * column, ORDER) : zero;
            for (long end = to + cols * column; to != end; to += column, factors += factorColumn) {
                DoubleVector x = fromMemorySegment(SPECIES, right, factors, ORDER);
                DoubleVector sum = a0.fma(x.rearrange(LANE_0), zero);
                sum = depth > 1 ? a1.fma(x.rearrange(LANE_1), sum) : sum;
                sum = depth > 2 ? a2.fma(x.rearrange(LANE_2), sum) : sum;
                sum = depth > 3 ? a3.fma(x.rearrange(LANE_3), sum) : sum;
                sum = depth > 4 ? a4.fma(x.rearrange(LANE_4), sum) : sum;
                sum = depth > 5 ? a5.fma(x.rearrange(LANE_5), sum) : sum;
                sum = depth > 6 ? a6.fma(x.rearrange(LANE_6), sum) : sum;
                sum = depth > 7 ? a7.fma(x.rearrange(LANE_7), sum) : sum;
                sum.intoMemorySegment(out, to, ORDER);
            }
        }
    }

    private static VectorShuffle<Double> spreading(int lane) {
        return VectorShuffle.fromOp(SPECIES, _ -> lane % LANES);
    }

    static Runnable drill(DrillPanels panels) {
        return () -> {
            for (int call = 0; call < 8; call++) {
                Panel panel = panels.get(call);
                panel.stride = 2L * Double.BYTES;
                multiply(
                        panel,
                        panel,
                        panel,
                        call == 0 ? 1 : 6,
                        call == 1 ? 1 : 4,
                        1 + call % DoubleBlocking.SMALL_DEPTH);
            }
        };
    }
}
