package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * The dot products of four lines with four others, lane by lane. Both versions leave a vector of sums for each line, and
 * for complex lines then four more, which take the other lines with their parts swapped.
 */
final class DoubleDots {

    /** The build derives a copy of this class in which this is true, and the lines are native memory. */
    private static final boolean DIRECT = false;

    static final Kernel KERNEL = new Kernel("DoubleDots", DIRECT ? 150 : 80, arena -> List.of(drill(arena)));

    private DoubleDots() {}

    static final class Vectors {
        private static final DoubleVector LANE_INDEX =
                DoubleVector.zero(SPECIES).addIndex(1);

        private Vectors() {}

        /**
         * The lines are up to four columns of x and of y, each of at least a vector. The last one stands in for missing ones.
         * The last vector of a line overlaps the one before it, and adds only its new lanes.
         */
        static void run(View x, View y, double[] sums) {
            MemorySegment p = DIRECT ? (MemorySegment) x.memory() : null,
                    q = DIRECT ? (MemorySegment) y.memory() : null;
            double[] u = DIRECT ? null : (double[]) x.memory(), v = DIRECT ? null : (double[]) y.memory();
            int unit = DIRECT ? Double.BYTES : 1, last = (int) x.cols() - 1, length = (int) x.rows() * x.parts();
            long x0 = unit * x.offset(),
                    xStep = unit * x.colStride(),
                    y0 = unit * y.offset(),
                    yStep = unit * y.colStride();
            long x1 = x0 + Math.min(1, last) * xStep, x2 = x0 + Math.min(2, last) * xStep, x3 = x0 + last * xStep;
            long y1 = y0 + Math.min(1, last) * yStep, y2 = y0 + Math.min(2, last) * yStep, y3 = y0 + last * yStep;
            boolean complex = x.parts() == 2;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            DoubleVector s0 = zero, s1 = zero, s2 = zero, s3 = zero, t0 = zero, t1 = zero, t2 = zero, t3 = zero;
            for (int done = 0, step; done < length; done += step) {
                step = Math.min(LANES, length - done);
                long at = (long) unit * (done + step - LANES);
                DoubleVector
                        a0 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, p, x0 + at, ORDER)
                                        : fromArray(SPECIES, u, (int) (x0 + at)),
                        b0 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, q, y0 + at, ORDER)
                                        : fromArray(SPECIES, v, (int) (y0 + at));
                DoubleVector
                        a1 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, p, x1 + at, ORDER)
                                        : fromArray(SPECIES, u, (int) (x1 + at)),
                        b1 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, q, y1 + at, ORDER)
                                        : fromArray(SPECIES, v, (int) (y1 + at));
                DoubleVector
                        a2 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, p, x2 + at, ORDER)
                                        : fromArray(SPECIES, u, (int) (x2 + at)),
                        b2 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, q, y2 + at, ORDER)
                                        : fromArray(SPECIES, v, (int) (y2 + at));
                DoubleVector
                        a3 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, p, x3 + at, ORDER)
                                        : fromArray(SPECIES, u, (int) (x3 + at)),
                        b3 =
                                DIRECT
                                        ? fromMemorySegment(SPECIES, q, y3 + at, ORDER)
                                        : fromArray(SPECIES, v, (int) (y3 + at));
                if (step < LANES) {
                    VectorMask<Double> old = LANE_INDEX.lt(broadcast(SPECIES, (double) (LANES - step)));
                    a0 = a0.blend(zero, old);
                    b0 = b0.blend(zero, old);
                    a1 = a1.blend(zero, old);
                    b1 = b1.blend(zero, old);
                    a2 = a2.blend(zero, old);
                    b2 = b2.blend(zero, old);
                    a3 = a3.blend(zero, old);
                    b3 = b3.blend(zero, old);
                }
                s0 = a0.fma(b0, s0);
                s1 = a1.fma(b1, s1);
                s2 = a2.fma(b2, s2);
                s3 = a3.fma(b3, s3);
                if (complex) {
                    t0 = a0.fma(b0.rearrange(SWAP_PARTS), t0);
                    t1 = a1.fma(b1.rearrange(SWAP_PARTS), t1);
                    t2 = a2.fma(b2.rearrange(SWAP_PARTS), t2);
                    t3 = a3.fma(b3.rearrange(SWAP_PARTS), t3);
                }
            }
            s0.intoArray(sums, 0);
            s1.intoArray(sums, LANES);
            s2.intoArray(sums, 2 * LANES);
            s3.intoArray(sums, 3 * LANES);
            t0.intoArray(sums, 4 * LANES);
            t1.intoArray(sums, 5 * LANES);
            t2.intoArray(sums, 6 * LANES);
            t3.intoArray(sums, 7 * LANES);
        }
    }

    private static Runnable drill(Arena arena) {
        double[] zeros = new double[40 * LANES], sums = new double[8 * LANES];
        Object[] memory = DIRECT ? Kernel.nativeZeros(arena, zeros.length) : Kernel.repeated(zeros);
        View x = new View(), y = new View();
        return () -> {
            for (int call = 0; call < Kernel.CALLS; call++) {
                x.on(memory[call], Element.ofDoubles(1 + call % 8 / 6), 0)
                        .shaped(LANES + call % 4 * LANES + call % 3, 1 + call % 4, 1);
                Vectors.run(x, y.of(x).on(memory[(call + 1) % Kernel.CALLS], x.element(), 0), sums);
            }
        };
    }
}
