package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.VectorOperators.F2D;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.FloatLanes;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.FloatCopy;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** The dot product of runs of floats in native memory, in double precision, where each product is exact and none overflows. */
final class WideDot {

    /** So many sums run side by side. */
    static final int CHAINS = 4 * LANES;

    static final Kernel KERNEL = new Kernel(
            "WideDot", 80, (call, memory) -> Vectors.run(memory, 0, memory, 0, call % 6 * CHAINS, Kernel.ZEROS));

    private final Gate gate;
    private final FloatCopy first, second;
    private final double[] sums = new double[CHAINS];

    WideDot(Workspace workspace) {
        gate = workspace.gate();
        first = new FloatCopy(workspace);
        second = new FloatCopy(workspace);
    }

    /** Takes views without gaps, of a multiple of {@link #CHAINS} numbers. */
    double of(View x, View y) {
        int length = (int) x.numbers();
        if (gate.enter(KERNEL, 2L * length)) {
            Vectors.run(
                    (MemorySegment) x.memory(),
                    Float.BYTES * x.offset(),
                    (MemorySegment) y.memory(),
                    Float.BYTES * y.offset(),
                    length,
                    sums);
            gate.leave();
        } else {
            float[] u = first.read(x), v = second.read(y);
            Arrays.fill(sums, 0);
            for (int i = 0; i < length; i++) {
                sums[i % CHAINS] += (double) u[i] * v[i];
            }
        }
        double sum = 0;
        for (int chain = 0; chain < CHAINS; chain += 4) {
            sum += (sums[chain] + sums[chain + 1]) + (sums[chain + 2] + sums[chain + 3]);
        }
        return sum;
    }

    private static final class Vectors {
        static void run(MemorySegment left, long p, MemorySegment right, long q, int length, double[] sums) {
            DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
            for (long end = p + (long) Float.BYTES * length, step = Kernel.opaque(2 * (int) BYTES);
                    p != end;
                    p += step, q += step) {
                FloatVector a = FloatVector.fromMemorySegment(FloatLanes.SPECIES, left, p, ORDER);
                FloatVector b = FloatVector.fromMemorySegment(FloatLanes.SPECIES, right, q, ORDER);
                s0 = ((DoubleVector) a.convert(F2D, 0)).fma(b.convert(F2D, 0), s0);
                s1 = ((DoubleVector) a.convert(F2D, 1)).fma(b.convert(F2D, 1), s1);
                a = FloatVector.fromMemorySegment(FloatLanes.SPECIES, left, p + BYTES, ORDER);
                b = FloatVector.fromMemorySegment(FloatLanes.SPECIES, right, q + BYTES, ORDER);
                s2 = ((DoubleVector) a.convert(F2D, 0)).fma(b.convert(F2D, 0), s2);
                s3 = ((DoubleVector) a.convert(F2D, 1)).fma(b.convert(F2D, 1), s3);
            }
            s0.intoArray(sums, 0);
            s1.intoArray(sums, LANES);
            s2.intoArray(sums, 2 * LANES);
            s3.intoArray(sums, 3 * LANES);
        }
    }
}
