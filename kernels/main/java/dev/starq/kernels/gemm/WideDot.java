package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.FloatVector.fromMemorySegment;
import static jdk.incubator.vector.VectorOperators.F2D;

import dev.starq.kernels.simd.FloatLanes;
import dev.starq.kernels.warmup.Gate;
import dev.starq.kernels.warmup.Kernel;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** The dot product of two runs of floats in double precision, where each product is exact and none overflows. */
final class WideDot {

    static final Kernel KERNEL = new Kernel("WideDot", 80, arena -> List.of(drill(new DrillPanels(arena))));

    /** So many sums run side by side. */
    private static final int CHAINS = 4 * LANES;

    private final Gate gate;
    private final double[] sums = new double[CHAINS];

    WideDot(Gate gate) {
        this.gate = gate;
    }

    double of(Panel x, Panel y, int length) {
        int done = 0;
        if (gate.enter(KERNEL, 2L * length)) {
            done = length - length % CHAINS;
            Vectors.run(x, y, done, sums);
            gate.leave();
        } else {
            Arrays.fill(sums, 0);
        }
        // The twin, and the tail of the vector code.
        for (int i = done; i < length; i++) {
            sums[i % CHAINS] += (double) FloatDots.get(x, 0, i) * FloatDots.get(y, 0, i);
        }
        double sum = 0;
        for (double chain : sums) {
            sum += chain;
        }
        return sum;
    }

    private static final class Vectors {

        static void run(Panel x, Panel y, int length, double[] sums) {
            MemorySegment left = x.data, right = y.data;
            DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
            for (int i = 0, rounds = length / CHAINS; i < rounds; i++) {
                long p = x.offset + 2 * BYTES * i, q = y.offset + 2 * BYTES * i;
                FloatVector a = fromMemorySegment(FloatLanes.SPECIES, left, p, ORDER);
                FloatVector b = fromMemorySegment(FloatLanes.SPECIES, right, q, ORDER);
                s0 = ((DoubleVector) a.convert(F2D, 0)).fma(b.convert(F2D, 0), s0);
                s1 = ((DoubleVector) a.convert(F2D, 1)).fma(b.convert(F2D, 1), s1);
                a = fromMemorySegment(FloatLanes.SPECIES, left, p + BYTES, ORDER);
                b = fromMemorySegment(FloatLanes.SPECIES, right, q + BYTES, ORDER);
                s2 = ((DoubleVector) a.convert(F2D, 0)).fma(b.convert(F2D, 0), s2);
                s3 = ((DoubleVector) a.convert(F2D, 1)).fma(b.convert(F2D, 1), s3);
            }
            s0.intoArray(sums, 0);
            s1.intoArray(sums, LANES);
            s2.intoArray(sums, 2 * LANES);
            s3.intoArray(sums, 3 * LANES);
        }
    }

    private static Runnable drill(DrillPanels panels) {
        double[] sums = new double[CHAINS];
        return () -> {
            for (int call = 0; call < 8; call++) {
                Vectors.run(panels.get(call), panels.get(call / 2), 7 * call * CHAINS, sums);
            }
        };
    }
}
