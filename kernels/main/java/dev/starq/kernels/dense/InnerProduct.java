package dev.starq.kernels.dense;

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
            "InnerProduct",
            70,
            (call, memory) -> Vectors.run(memory, 0, memory, 0, 1 + call / 2, call % 2 == 0, Kernel.ZEROS));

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
        double total = 0;
        for (long from = 0, length; from < x.rows(); from += length) {
            length = Math.min(PIECE, x.rows() - from);
            length -= length > STEP ? length % STEP : 0;
            if (length >= STEP && gate.enter(KERNEL, 2 * length)) {
                Vectors.run(
                        (MemorySegment) x.memory(),
                        x.offset() + from,
                        (MemorySegment) y.memory(),
                        y.offset() + from,
                        (int) length / STEP,
                        x.element().isSingle(),
                        sums);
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
        for (int i = 0; i < length; i++) {
            sums[i & (STEP - 1)] = fma(x[i], y[i], sums[i & (STEP - 1)]);
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(
                MemorySegment x, long xAt, MemorySegment y, long yAt, int steps, boolean single, double[] sums) {
            long size = single ? Float.BYTES : Double.BYTES, step = size * Kernel.opaque(STEP);
            DoubleVector low = DoubleVector.zero(SPECIES), high = low;
            for (long p = size * xAt, q = size * yAt, end = p + steps * step; p != end; p += step, q += step) {
                if (single) {
                    FloatVector u = FloatVector.fromMemorySegment(FloatLanes.SPECIES, x, p, ORDER);
                    FloatVector v = FloatVector.fromMemorySegment(FloatLanes.SPECIES, y, q, ORDER);
                    low = ((DoubleVector) u.convertShape(F2D, SPECIES, 0)).fma(v.convertShape(F2D, SPECIES, 0), low);
                    high = ((DoubleVector) u.rearrange(SWAP_HALVES).convertShape(F2D, SPECIES, 0))
                            .fma(v.rearrange(SWAP_HALVES).convertShape(F2D, SPECIES, 0), high);
                } else {
                    low = fromMemorySegment(SPECIES, x, p, ORDER).fma(fromMemorySegment(SPECIES, y, q, ORDER), low);
                    high = fromMemorySegment(SPECIES, x, p + BYTES, ORDER)
                            .fma(fromMemorySegment(SPECIES, y, q + BYTES, ORDER), high);
                }
            }
            low.intoArray(sums, 0);
            high.intoArray(sums, LANES);
        }
    }
}
