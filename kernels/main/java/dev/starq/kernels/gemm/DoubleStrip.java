package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * The kernel for a real A times a few columns, with the bits of the tiles. It holds two vectors from a few columns of A in registers while it
 * runs along the columns of B, whose entries it spreads by shuffles. Each column of A has a load of its own, which the
 * hardware prefetcher follows best.
 */
final class DoubleStrip {

    private static final VectorShuffle<Double> LANE_0 = VectorShuffle.fromOp(SPECIES, _ -> 0);
    private static final VectorShuffle<Double> LANE_1 = VectorShuffle.fromOp(SPECIES, _ -> 1);
    private static final VectorShuffle<Double> LANE_2 = VectorShuffle.fromOp(SPECIES, _ -> 2 % LANES);
    private static final VectorShuffle<Double> LANE_3 = VectorShuffle.fromOp(SPECIES, _ -> 3 % LANES);
    private static final VectorShuffle<Double> LANE_4 = VectorShuffle.fromOp(SPECIES, _ -> 4 % LANES);
    private static final VectorShuffle<Double> LANE_5 = VectorShuffle.fromOp(SPECIES, _ -> 5 % LANES);
    private static final VectorShuffle<Double> LANE_6 = VectorShuffle.fromOp(SPECIES, _ -> 6 % LANES);
    private static final VectorShuffle<Double> LANE_7 = VectorShuffle.fromOp(SPECIES, _ -> 7 % LANES);

    private DoubleStrip() {}

    /** Computes C = A B or C += A B on one band of some slices. The columns of B are contiguous. {@code aRK} is vector R of column K. */
    @SuppressWarnings({"LabelledBreakTarget", "AssignmentExpression"})
    static void run(Band band) {
        MemorySegment a = band.a, b = band.b, c = band.c;
        long step = band.aStep,
                across = (long) Double.BYTES * band.bOdd,
                next = band.cOdd,
                last = band.last,
                span = band.cols * next;
        int depth = band.depth;
        boolean resumes = band.resumes;
        DoubleVector zero = DoubleVector.zero(SPECIES);
        for (long slice = 0, one = Kernel.opaque(1); slice != band.slices; slice += one) {
            long at = band.aAt + slice * band.aNext, from = band.bAt + slice * band.bNext;
            DoubleVector a00, a01 = zero, a02 = zero, a03 = zero, a04 = zero, a05 = zero, a06 = zero, a07 = zero;
            DoubleVector a10, a11 = zero, a12 = zero, a13 = zero, a14 = zero, a15 = zero, a16 = zero, a17 = zero;
            // Past the last column, that one is loaded again.
            a00 = fromMemorySegment(SPECIES, a, at, ORDER);
            a10 = fromMemorySegment(SPECIES, a, at + last, ORDER);
            a01 = fromMemorySegment(SPECIES, a, at += depth > 1 ? step : 0, ORDER);
            a11 = fromMemorySegment(SPECIES, a, at + last, ORDER);
            a02 = fromMemorySegment(SPECIES, a, at += depth > 2 ? step : 0, ORDER);
            a12 = fromMemorySegment(SPECIES, a, at + last, ORDER);
            a03 = fromMemorySegment(SPECIES, a, at += depth > 3 ? step : 0, ORDER);
            a13 = fromMemorySegment(SPECIES, a, at + last, ORDER);
            if (LANES > 4 && depth > 4) {
                a04 = fromMemorySegment(SPECIES, a, at += step, ORDER);
                a14 = fromMemorySegment(SPECIES, a, at + last, ORDER);
                a05 = fromMemorySegment(SPECIES, a, at += depth > 5 ? step : 0, ORDER);
                a15 = fromMemorySegment(SPECIES, a, at + last, ORDER);
                a06 = fromMemorySegment(SPECIES, a, at += depth > 6 ? step : 0, ORDER);
                a16 = fromMemorySegment(SPECIES, a, at + last, ORDER);
                a07 = fromMemorySegment(SPECIES, a, at += depth > 7 ? step : 0, ORDER);
                a17 = fromMemorySegment(SPECIES, a, at + last, ORDER);
            }
            at = band.cAt + slice * band.cNext;
            long end = at + span;
            do {
                DoubleVector c0 = zero, c1 = zero, column = fromMemorySegment(SPECIES, b, from, ORDER), x;
                if (resumes) {
                    c0 = fromMemorySegment(SPECIES, c, at, ORDER);
                    c1 = fromMemorySegment(SPECIES, c, at + last, ORDER);
                }
                sum:
                {
                    x = column.rearrange(LANE_0);
                    c0 = a00.fma(x, c0);
                    c1 = a10.fma(x, c1);
                    if (depth == 1) {
                        break sum;
                    }
                    x = column.rearrange(LANE_1);
                    c0 = a01.fma(x, c0);
                    c1 = a11.fma(x, c1);
                    if (depth == 2) {
                        break sum;
                    }
                    x = column.rearrange(LANE_2);
                    c0 = a02.fma(x, c0);
                    c1 = a12.fma(x, c1);
                    if (depth == 3) {
                        break sum;
                    }
                    x = column.rearrange(LANE_3);
                    c0 = a03.fma(x, c0);
                    c1 = a13.fma(x, c1);
                    if (LANES <= 4 || depth == 4) {
                        break sum;
                    }
                    x = column.rearrange(LANE_4);
                    c0 = a04.fma(x, c0);
                    c1 = a14.fma(x, c1);
                    if (depth == 5) {
                        break sum;
                    }
                    x = column.rearrange(LANE_5);
                    c0 = a05.fma(x, c0);
                    c1 = a15.fma(x, c1);
                    if (depth == 6) {
                        break sum;
                    }
                    x = column.rearrange(LANE_6);
                    c0 = a06.fma(x, c0);
                    c1 = a16.fma(x, c1);
                    if (depth == 7) {
                        break sum;
                    }
                    x = column.rearrange(LANE_7);
                    c0 = a07.fma(x, c0);
                    c1 = a17.fma(x, c1);
                }
                c0.intoMemorySegment(c, at, ORDER);

                c1.intoMemorySegment(c, at + last, ORDER);

                from += across;
                at += next;
            } while (at != end);
        }
    }
}
