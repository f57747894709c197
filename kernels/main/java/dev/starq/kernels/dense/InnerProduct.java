package dev.starq.kernels.dense;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.FloatLanes.SWAP_HALVES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.F2D;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.FloatLanes;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleCopy;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** The inner product of two real columns of native memory. Floats are widened as they are read, so each of their products is exact. */
final class InnerProduct {

    static final Kernel KERNEL = new Kernel(
            "InnerProduct", 30, (call, memory) -> Vectors.ofDoubles(memory, 0, memory, 0, 1 + call, Kernel.ZEROS));
    static final Kernel WIDENING = new Kernel(
            "InnerProduct of floats",
            300,
            (call, memory) -> Vectors.ofFloats(memory, 0, memory, 0, 1 + call, Kernel.ZEROS));

    /** Two vectors of sums hide each other's latency. They start again after so many numbers, which keeps their chains short. */
    private static final int STEP = 2 * LANES, PIECE = 2048;

    private final Gate gate;
    private final DoubleCopy left, right;
    private final View part;
    private final double[] sums = new double[STEP];

    InnerProduct(Workspace workspace) {
        gate = workspace.gate();
        left = new DoubleCopy(workspace);
        right = new DoubleCopy(workspace);
        part = workspace.newView();
    }

    double of(View x, View y) {
        boolean single = x.element().isSingle();
        double total = 0;
        for (long from = 0, length; from < x.rows(); from += length) {
            length = Math.min(PIECE, x.rows() - from);
            length -= length > STEP ? length % STEP : 0;
            if (length >= STEP && gate.enter(single ? WIDENING : KERNEL, 2 * length)) {
                Object first = x.memory(), second = y.memory();
                if (single) {
                    Vectors.ofFloats(first, x.offset() + from, second, y.offset() + from, (int) length / STEP, sums);
                } else {
                    Vectors.ofDoubles(first, x.offset() + from, second, y.offset() + from, (int) length / STEP, sums);
                }
                gate.leave();
            } else {
                twin(
                        left.read(part.of(x).rows(from, from + length)),
                        right.read(part.of(y).rows(from, from + length)),
                        (int) length,
                        sums);
            }
            for (int half = LANES; half > 0; half /= 2) {
                for (int lane = 0; lane < half; lane++) {
                    sums[lane] += sums[lane + half];
                }
            }
            total += sums[0];
        }
        return total;
    }

    static void twin(double[] x, double[] y, int length, double[] sums) {
        Arrays.fill(sums, 0);
        for (int i = 0; length < STEP && i < length; i++) {
            sums[i] = x[i] * y[i];
        }
        for (int lane = 0; length >= STEP && lane < STEP; lane += 4) {
            double s0 = 0, s1 = 0, s2 = 0, s3 = 0;
            for (int i = lane; i < length; i += STEP) {
                s0 = fma(x[i], y[i], s0);
                s1 = fma(x[i + 1], y[i + 1], s1);
                s2 = fma(x[i + 2], y[i + 2], s2);
                s3 = fma(x[i + 3], y[i + 3], s3);
            }
            sums[lane] = s0;
            sums[lane + 1] = s1;
            sums[lane + 2] = s2;
            sums[lane + 3] = s3;
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void ofDoubles(Object left, long xAt, Object right, long yAt, int steps, double[] sums) {
            MemorySegment x = asNative(left), y = asNative(right);
            DoubleVector low = DoubleVector.zero(SPECIES), high = low;
            long step = Kernel.opaque(Double.BYTES * STEP);
            for (long p = Double.BYTES * xAt, q = Double.BYTES * yAt, end = p + steps * step;
                    p != end;
                    p += step, q += step) {
                low = fromMemorySegment(SPECIES, x, p, ORDER).fma(fromMemorySegment(SPECIES, y, q, ORDER), low);
                high = fromMemorySegment(SPECIES, x, p + BYTES, ORDER)
                        .fma(fromMemorySegment(SPECIES, y, q + BYTES, ORDER), high);
            }
            low.intoArray(sums, 0);
            high.intoArray(sums, LANES);
        }

        static void ofFloats(Object left, long xAt, Object right, long yAt, int steps, double[] sums) {
            MemorySegment x = asNative(left), y = asNative(right);
            DoubleVector low = DoubleVector.zero(SPECIES), high = low;
            long step = Kernel.opaque(Float.BYTES * STEP);
            for (long p = Float.BYTES * xAt, q = Float.BYTES * yAt, end = p + steps * step;
                    p != end;
                    p += step, q += step) {
                FloatVector u = FloatVector.fromMemorySegment(FloatLanes.SPECIES, x, p, ORDER);
                FloatVector v = FloatVector.fromMemorySegment(FloatLanes.SPECIES, y, q, ORDER);
                low = ((DoubleVector) u.convertShape(F2D, SPECIES, 0)).fma(v.convertShape(F2D, SPECIES, 0), low);
                u = u.rearrange(SWAP_HALVES);
                v = v.rearrange(SWAP_HALVES);
                high = ((DoubleVector) u.convertShape(F2D, SPECIES, 0)).fma(v.convertShape(F2D, SPECIES, 0), high);
            }
            low.intoArray(sums, 0);
            high.intoArray(sums, LANES);
        }
    }
}
