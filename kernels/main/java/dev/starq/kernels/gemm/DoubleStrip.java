package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * The kernel for products that cannot fill a tile. It holds a strip of A, up to eight columns deep, in registers while it
 * runs along B, whose entries it spreads by shuffles. All operands are native memory, so they stream in side by side. Each
 * sum goes on where the last strip left it, which gives it the bits of a tile.
 */
final class DoubleStrip {

    /** The height of the strip in vectors. The build derives a copy of this class with 1. */
    private static final int VECTORS = 2;

    private static final boolean TALL = VECTORS > 1;

    static final int DEPTH = LANES > 2 ? 8 : 2;

    static final Kernel KERNEL = new Kernel("DoubleStrip", 150, arena -> List.of(drill(arena)));

    private DoubleStrip() {}

    static final class Vectors {
        private static final VectorShuffle<Double> LANE_0 = VectorShuffle.fromOp(SPECIES, _ -> 0);
        private static final VectorShuffle<Double> LANE_1 = VectorShuffle.fromOp(SPECIES, _ -> 1);
        private static final VectorShuffle<Double> LANE_2 = VectorShuffle.fromOp(SPECIES, _ -> 2 % LANES);
        private static final VectorShuffle<Double> LANE_3 = VectorShuffle.fromOp(SPECIES, _ -> 3 % LANES);
        private static final VectorShuffle<Double> LANE_4 = VectorShuffle.fromOp(SPECIES, _ -> 4 % LANES);
        private static final VectorShuffle<Double> LANE_5 = VectorShuffle.fromOp(SPECIES, _ -> 5 % LANES);
        private static final VectorShuffle<Double> LANE_6 = VectorShuffle.fromOp(SPECIES, _ -> 6 % LANES);
        private static final VectorShuffle<Double> LANE_7 = VectorShuffle.fromOp(SPECIES, _ -> 7 % LANES);

        private Vectors() {}

        /**
         * C = A B or C += A B for all slices. Columns are contiguous, and are read and written as whole vectors even if they are
         * shorter. {@code aRK} is vector R of column K.
         */
        @SuppressWarnings({"LabelledBreakTarget", "AssignmentExpression"
        }) // Registers cannot be indexed, so the loop is written out.
        static void run(View a, View b, View c, boolean add) {
            MemorySegment in = (MemorySegment) a.memory(),
                    factors = (MemorySegment) b.memory(),
                    out = (MemorySegment) c.memory();
            long step = Double.BYTES * a.colStride(),
                    across = Double.BYTES * b.colStride(),
                    next = Double.BYTES * c.colStride();
            long last = Double.BYTES * (a.rows() - LANES), span = c.cols() * next;
            int depth = (int) a.cols();
            DoubleVector zero = DoubleVector.zero(SPECIES);
            for (long slice = 0, one = Kernel.opaque(1); slice != c.count(); slice += one) {
                long at = Double.BYTES * a.at(0, 0, slice), from = Double.BYTES * b.at(0, 0, slice);
                DoubleVector a00, a01 = zero, a02 = zero, a03 = zero, a04 = zero, a05 = zero, a06 = zero, a07 = zero;
                DoubleVector a10, a11 = zero, a12 = zero, a13 = zero, a14 = zero, a15 = zero, a16 = zero, a17 = zero;
                // Past the last column, that one is loaded again.
                a00 = fromMemorySegment(SPECIES, in, at, ORDER);
                a10 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                a01 = fromMemorySegment(SPECIES, in, at += depth > 1 ? step : 0, ORDER);
                a11 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                a02 = fromMemorySegment(SPECIES, in, at += depth > 2 ? step : 0, ORDER);
                a12 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                a03 = fromMemorySegment(SPECIES, in, at += depth > 3 ? step : 0, ORDER);
                a13 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                if (depth > 4) {
                    a04 = fromMemorySegment(SPECIES, in, at += step, ORDER);
                    a14 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                    a05 = fromMemorySegment(SPECIES, in, at += depth > 5 ? step : 0, ORDER);
                    a15 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                    a06 = fromMemorySegment(SPECIES, in, at += depth > 6 ? step : 0, ORDER);
                    a16 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                    a07 = fromMemorySegment(SPECIES, in, at += depth > 7 ? step : 0, ORDER);
                    a17 = TALL ? fromMemorySegment(SPECIES, in, at + last, ORDER) : zero;
                }
                at = Double.BYTES * c.at(0, 0, slice);
                long end = at + span;
                do {
                    DoubleVector c0 = zero, c1 = zero, column = fromMemorySegment(SPECIES, factors, from, ORDER), x;
                    if (add) {
                        c0 = fromMemorySegment(SPECIES, out, at, ORDER);
                        c1 = TALL ? fromMemorySegment(SPECIES, out, at + last, ORDER) : zero;
                    }
                    sum:
                    {
                        x = column.rearrange(LANE_0);
                        c0 = a00.fma(x, c0);
                        c1 = TALL ? a10.fma(x, c1) : zero;
                        if (depth == 1) {
                            break sum;
                        }
                        x = column.rearrange(LANE_1);
                        c0 = a01.fma(x, c0);
                        c1 = TALL ? a11.fma(x, c1) : zero;
                        if (depth == 2) {
                            break sum;
                        }
                        x = column.rearrange(LANE_2);
                        c0 = a02.fma(x, c0);
                        c1 = TALL ? a12.fma(x, c1) : zero;
                        if (depth == 3) {
                            break sum;
                        }
                        x = column.rearrange(LANE_3);
                        c0 = a03.fma(x, c0);
                        c1 = TALL ? a13.fma(x, c1) : zero;
                        if (depth == 4) {
                            break sum;
                        }
                        column = LANES > 4 ? column : fromMemorySegment(SPECIES, factors, from + BYTES, ORDER);
                        x = column.rearrange(LANE_4);
                        c0 = a04.fma(x, c0);
                        c1 = TALL ? a14.fma(x, c1) : zero;
                        if (depth == 5) {
                            break sum;
                        }
                        x = column.rearrange(LANE_5);
                        c0 = a05.fma(x, c0);
                        c1 = TALL ? a15.fma(x, c1) : zero;
                        if (depth == 6) {
                            break sum;
                        }
                        x = column.rearrange(LANE_6);
                        c0 = a06.fma(x, c0);
                        c1 = TALL ? a16.fma(x, c1) : zero;
                        if (depth == 7) {
                            break sum;
                        }
                        x = column.rearrange(LANE_7);
                        c0 = a07.fma(x, c0);
                        c1 = TALL ? a17.fma(x, c1) : zero;
                    }
                    c0.intoMemorySegment(out, at, ORDER);
                    if (TALL) {
                        c1.intoMemorySegment(out, at + last, ORDER);
                    }
                    from += across;
                    at += next;
                } while (at != end);
            }
        }
    }

    private static Runnable drill(Arena arena) {
        Object[] memory = Kernel.nativeZeros(arena, 6 * LANES * DEPTH);
        View a = new View(), c = new View();
        return () -> {
            for (int call = 0; call < Kernel.CALLS; call++) {
                int count = 1 + call % 5 / 4;
                a.on(memory[call], Element.ofDoubles(1), 0).shaped(2L * LANES, Math.min(DEPTH, 1 + call), count);
                c.of(a).shaped(2L * LANES, 1 + call % 4, count);
                Vectors.run(a, c, c, call % 3 == 0);
            }
        };
    }
}
