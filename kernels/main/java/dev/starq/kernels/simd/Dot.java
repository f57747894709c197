package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.fma;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** The dot product: one chain of multiply-adds in each lane, then the lanes added pairwise. */
final class Dot {

    static final Kernel KERNEL = new Kernel("Dot", 20, _ -> List.of(drill()));

    private Dot() {}

    static double twin(double[] x, int xAt, double[] y, int yAt, int length) {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0, s6 = 0, s7 = 0;
        for (int i = xAt, j = yAt, end = xAt + length; i < end; i += LANES, j += LANES) {
            s0 = fma(x[i], y[j], s0);
            s1 = fma(x[i + 1], y[j + 1], s1);
            if (LANES > 2) {
                s2 = fma(x[i + 2], y[j + 2], s2);
                s3 = fma(x[i + 3], y[j + 3], s3);
            }
            if (LANES > 4) {
                s4 = fma(x[i + 4], y[j + 4], s4);
                s5 = fma(x[i + 5], y[j + 5], s5);
                s6 = fma(x[i + 6], y[j + 6], s6);
                s7 = fma(x[i + 7], y[j + 7], s7);
            }
        }
        return (s0 + s1) + (s2 + s3) + ((s4 + s5) + (s6 + s7));
    }

    static final class Vectors {
        private Vectors() {}

        /** @param lanes scratch for one vector */
        static double run(double[] x, int xAt, double[] y, int yAt, int length, double[] lanes) {
            DoubleVector sum = DoubleVector.zero(SPECIES);
            for (int i = 0; i < length; i += LANES) {
                sum = fromArray(SPECIES, x, xAt + i).fma(fromArray(SPECIES, y, yAt + i), sum);
            }
            sum.intoArray(lanes, 0);
            return LaneSum.of(lanes, 0);
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[36 * PAD];
        return () -> {
            for (int call = 0; call < 12; call++) {
                Vectors.run(zeros, 0, zeros, 0, 3 * call * LANES, zeros);
            }
        };
    }
}
