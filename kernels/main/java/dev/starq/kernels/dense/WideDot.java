package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.VectorOperators.F2D;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.FloatLanes;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** The dot product of columns of floats in native memory, in double precision, where each product is exact and none overflows. */
final class WideDot {

    static final Kernel KERNEL = new Kernel("WideDot", 80, arena -> List.of(drill(arena)));

    /** So many sums run side by side. */
    private static final int CHAINS = 4 * LANES;

    private final Gate gate;
    private final double[] sums = new double[CHAINS];

    WideDot(Gate gate) {
        this.gate = gate;
    }

    /** The sum over all columns. */
    double of(View x, View y) {
        MemorySegment left = (MemorySegment) x.memory(), right = (MemorySegment) y.memory();
        int length = (int) x.rows();
        double sum = 0;
        for (int col = 0; col < x.cols(); col++) {
            long p = x.at(0, col, 0), q = y.at(0, col, 0);
            int done = 0;
            if (gate.enter(KERNEL, 2L * length)) {
                done = length - length % CHAINS;
                Vectors.run(left, Float.BYTES * p, right, Float.BYTES * q, done, sums);
                gate.leave();
            } else {
                Arrays.fill(sums, 0);
            }
            // This is the twin, and the tail of the vector code.
            for (int i = done; i < length; i++) {
                sums[i % CHAINS] += (double) left.getAtIndex(ValueLayout.JAVA_FLOAT_UNALIGNED, p + i)
                        * right.getAtIndex(ValueLayout.JAVA_FLOAT_UNALIGNED, q + i);
            }
            for (int chain = 0; chain < CHAINS; chain += 4) {
                sum += (sums[chain] + sums[chain + 1]) + (sums[chain + 2] + sums[chain + 3]);
            }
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

    private static Runnable drill(Arena arena) {
        Object[] memory = Kernel.nativeZeros(arena, 8 * CHAINS);
        double[] sums = new double[CHAINS];
        return () -> {
            for (int call = 0; call < Kernel.CALLS; call++) {
                Vectors.run(
                        (MemorySegment) memory[call],
                        0,
                        (MemorySegment) memory[(call + 1) % Kernel.CALLS],
                        0,
                        call % 6 * CHAINS,
                        sums);
            }
        };
    }
}
