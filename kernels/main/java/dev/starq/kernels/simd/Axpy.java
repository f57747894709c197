package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.fma;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** y += factor x. */
final class Axpy {

    static final Kernel KERNEL = new Kernel("Axpy", 20, _ -> List.of(drill()));

    private Axpy() {}

    static void twin(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] = fma(x[xAt + i], factor, y[yAt + i]);
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
            DoubleVector a = broadcast(SPECIES, factor);
            for (int i = 0; i < length; i += LANES) {
                fromArray(SPECIES, x, xAt + i)
                        .fma(a, fromArray(SPECIES, y, yAt + i))
                        .intoArray(y, yAt + i);
            }
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[36 * PAD];
        return () -> {
            for (int call = 0; call < 12; call++) {
                Vectors.run(1, zeros, 0, zeros, 0, 3 * call * LANES);
            }
        };
    }
}
