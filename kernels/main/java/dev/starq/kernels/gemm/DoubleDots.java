package dev.starq.kernels.gemm;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.LANE_INDEX;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleCopy;
import dev.starq.kernels.pack.Packed;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;

/**
 * The dot products of the columns of x with those of y, or with its only one. Each lane has a chain of its own, and the even
 * lanes and the odd ones are then added pairwise. For complex columns, a second pair of sums takes y with its parts swapped.
 */
public final class DoubleDots {

    /** The columns that the vector code takes at once. */
    public static final int LINES = 4;

    static final Kernel KERNEL = new Kernel("DoubleDots", 120, (call, memory) -> Vectors.drill(call, memory));

    private final Gate gate;
    private final Packed left, right;
    private final DoubleCopy first, second;
    private final double[] lanes = new double[2 * LANES];
    private double[] sums = new double[0];

    public DoubleDots(Workspace workspace) {
        gate = workspace.gate();
        left = new Packed(workspace, 0);
        right = new Packed(workspace, 0);
        first = new DoubleCopy(workspace);
        second = new DoubleCopy(workspace);
    }

    /**
     * Takes one slice of each, whose columns fill at least a vector.
     *
     * @return four sums for each column: those of the even and the odd lanes, and the same with y swapped
     */
    public double[] of(View x, View y) {
        int room = 4 * ((int) x.cols() + LINES) + LANES;
        sums = sums.length < room ? new double[room] : sums;
        if (!gate.isOpen(KERNEL)) {
            gate.refuse(KERNEL, 2 * x.numbers() * x.parts());
            return twin(x, y);
        }
        View lines = reach(x, left), factors = reach(y, right);
        gate.admit(KERNEL, 2 * x.numbers() * x.parts());
        Vectors.run(lines, factors, sums);
        gate.leave();
        return sums;
    }

    private static View reach(View lines, Packed copy) {
        copy.forget();
        return lines.isNative() && lines.hasContiguousColumns()
                ? lines
                : Packed.isCompact(lines) && lines.hasContiguousColumns()
                        ? copy.packWhole(lines, lines.element())
                        : copy.pack(lines, lines.element(), false);
    }

    double[] twin(View x, View y) {
        double[] u = first.read(x), v = second.read(y);
        int length = (int) x.rows() * x.parts(), whole = length - length % LANES;
        for (int line = 0, p = 0, q = 0; line < x.cols(); line++, p += length, q += y.cols() > 1 ? length : 0) {
            Arrays.fill(lanes, 0);
            for (int swap = 0; swap < x.parts(); swap++) {
                for (int i = 0; i < length; i++) {
                    int lane = swap * LANES + (i < whole ? i & (LANES - 1) : LANES - (length - i));
                    lanes[lane] = fma(u[p + i], v[q + (i ^ swap)], lanes[lane]);
                }
            }
            for (int half = LANES / 2; half > 1; half /= 2) {
                for (int lane = 0; lane < half; lane++) {
                    lanes[lane] += lanes[lane + half];
                    lanes[LANES + lane] += lanes[LANES + lane + half];
                }
            }
            System.arraycopy(lanes, 0, sums, 4 * line, 2);
            System.arraycopy(lanes, LANES, sums, 4 * line + 2, 2);
        }
        return sums;
    }

    private static final class Vectors {

        private static final VectorShuffle<Double> SWAP_EIGHTS = VectorShuffle.fromOp(SPECIES, i -> (i ^ 8) % LANES);
        private static final View DRILLED = new View();
        private static final double[] DRILLED_SUMS = new double[32 + LANES];

        /** The last column stands in for missing ones. The last vector overlaps the one before it, and adds only its new lanes. */
        static void run(View x, View y, double[] sums) {
            MemorySegment p = asNative(x.memory()), q = asNative(y.memory());
            int length = (int) x.rows() * x.parts(), cols = (int) x.cols();
            long xStep = Double.BYTES * x.colStride(), yStep = y.cols() > 1 ? Double.BYTES * y.colStride() : 0;
            boolean complex = x.parts() == 2;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            for (int line = 0; line < cols; line += Kernel.opaque(LINES)) {
                long second = Math.min(1, cols - 1 - line),
                        third = Math.min(2, cols - 1 - line),
                        fourth = Math.min(3, cols - 1 - line);
                long x0 = Double.BYTES * x.offset() + line * xStep, y0 = Double.BYTES * y.offset() + line * yStep;
                DoubleVector s0 = zero, s1 = zero, s2 = zero, s3 = zero, t0 = zero, t1 = zero, t2 = zero, t3 = zero;
                for (int done = 0, step; done < length; done += step) {
                    step = Math.min(LANES, length - done);
                    long at = (long) Double.BYTES * (done + step - LANES);
                    DoubleVector a0 = fromMemorySegment(SPECIES, p, x0 + at, ORDER);
                    DoubleVector a1 = fromMemorySegment(SPECIES, p, x0 + second * xStep + at, ORDER);
                    DoubleVector a2 = fromMemorySegment(SPECIES, p, x0 + third * xStep + at, ORDER);
                    DoubleVector a3 = fromMemorySegment(SPECIES, p, x0 + fourth * xStep + at, ORDER);
                    DoubleVector b0 = fromMemorySegment(SPECIES, q, y0 + at, ORDER), b1 = b0, b2 = b0, b3 = b0;
                    if (yStep != 0) {
                        b1 = fromMemorySegment(SPECIES, q, y0 + second * yStep + at, ORDER);
                        b2 = fromMemorySegment(SPECIES, q, y0 + third * yStep + at, ORDER);
                        b3 = fromMemorySegment(SPECIES, q, y0 + fourth * yStep + at, ORDER);
                    }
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
                // Each vector in turn moves up to s0, where its lanes are added. Later sums overwrite its other lanes.
                for (int at = 4 * line, end = at + 4 * LINES, step = Kernel.opaque(complex ? 2 : 4);
                        at != end;
                        at += step) {
                    s0 = LANES > 8 ? s0.add(s0.rearrange(SWAP_EIGHTS)) : s0;
                    s0 = LANES > 4 ? s0.add(s0.rearrange(SWAP_FOURS)) : s0;
                    (LANES > 2 ? s0.add(s0.rearrange(SWAP_PAIRS)) : s0).intoArray(sums, at);
                    s0 = complex ? t0 : s1;
                    t0 = s1;
                    s1 = complex ? t1 : s2;
                    t1 = s2;
                    s2 = complex ? t2 : s3;
                    t2 = s3;
                    s3 = t3;
                }
            }
        }

        static void drill(int call, MemorySegment memory) {
            DRILLED.on(memory, Element.ofDoubles(1 + call % 8 / 6), 0)
                    .shaped(LANES + call % 4 * LANES + call % 3, 1 + call % 5, 1);
            run(DRILLED, DRILLED, DRILLED_SUMS);
        }
    }
}
