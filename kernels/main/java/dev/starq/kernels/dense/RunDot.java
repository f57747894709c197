package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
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

/** The dot product of two runs of native memory, read from start to end. Floats are widened, so each product is exact and none overflows. */
final class RunDot {

    /** So many sums run side by side. */
    static final int CHAINS = 4 * LANES;

    static final Kernel KERNEL = new Kernel(
            "RunDot",
            150,
            (call, memory) -> Vectors.run(memory, 0, memory, 0, call % 7 * CHAINS, call % 2 == 0, Kernel.ZEROS));

    private final Gate gate;
    private final DoubleCopy first, second;
    private final double[] sums = new double[CHAINS];

    RunDot(Workspace workspace) {
        gate = workspace.gate();
        first = new DoubleCopy(workspace);
        second = new DoubleCopy(workspace);
    }

    /** Takes two real columns of one precision, and uses up their views. */
    double of(View x, View y) {
        int length = (int) x.rows(), bytes = x.element().bytes(), done = 0;
        if (gate.enter(KERNEL, 2L * length)) {
            done = length - length % CHAINS;
            Vectors.run(
                    (MemorySegment) x.memory(),
                    bytes * x.offset(),
                    (MemorySegment) y.memory(),
                    bytes * y.offset(),
                    done,
                    x.element().isSingle(),
                    sums);
            gate.leave();
        } else {
            Arrays.fill(sums, 0);
        }
        // This is the twin, and the tail of the vector code.
        double[] u = first.read(x.rows(done, length)), v = second.read(y.rows(done, length));
        for (int i = 0; i < length - done; i++) {
            sums[i & (CHAINS - 1)] = fma(u[i], v[i], sums[i & (CHAINS - 1)]);
        }
        double sum = 0;
        for (int chain = 0; chain < CHAINS; chain += 4) {
            sum += (sums[chain] + sums[chain + 1]) + (sums[chain + 2] + sums[chain + 3]);
        }
        return sum;
    }

    private static final class Vectors {
        static void run(MemorySegment x, long p, MemorySegment y, long q, int length, boolean single, double[] sums) {
            DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
            // Each step adds to the two sums that have waited longest.
            for (long end = p + (single ? 4L : 8L) * length, step = Kernel.opaque((single ? 1 : 2) * (int) BYTES);
                    p != end;
                    p += step, q += step) {
                DoubleVector low = s0, high = s1;
                s0 = s2;
                s1 = s3;
                if (single) {
                    FloatVector a = FloatVector.fromMemorySegment(FloatLanes.SPECIES, x, p, ORDER);
                    FloatVector b = FloatVector.fromMemorySegment(FloatLanes.SPECIES, y, q, ORDER);
                    s2 = ((DoubleVector) a.convert(F2D, 0)).fma(b.convert(F2D, 0), low);
                    s3 = ((DoubleVector) a.convert(F2D, 1)).fma(b.convert(F2D, 1), high);
                } else {
                    s2 = fromMemorySegment(SPECIES, x, p, ORDER).fma(fromMemorySegment(SPECIES, y, q, ORDER), low);
                    s3 = fromMemorySegment(SPECIES, x, p + BYTES, ORDER)
                            .fma(fromMemorySegment(SPECIES, y, q + BYTES, ORDER), high);
                }
            }
            s0.intoArray(sums, 0);
            s1.intoArray(sums, LANES);
            s2.intoArray(sums, 2 * LANES);
            s3.intoArray(sums, 3 * LANES);
        }
    }
}
