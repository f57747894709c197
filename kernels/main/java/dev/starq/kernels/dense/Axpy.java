package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** y += factor x, on padded runs. */
public final class Axpy {

    public static final Kernel KERNEL =
            new Kernel("Axpy", 20, (call, _) -> Vectors.run(1, Kernel.ZEROS, 0, Kernel.ZEROS, 0, call * LANES));

    private Axpy() {}

    public static void add(Gate gate, double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        if (gate.enter(KERNEL, 2L * length)) {
            Vectors.run(factor, x, xAt, y, yAt, length);
            gate.leave();
        } else {
            twin(factor, x, xAt, y, yAt, length);
        }
    }

    static void twin(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] = fma(x[xAt + i], factor, y[yAt + i]);
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
            DoubleVector a = broadcast(SPECIES, factor);
            for (int end = xAt + length, step = Kernel.opaque(LANES); xAt != end; xAt += step, yAt += step) {
                fromArray(SPECIES, x, xAt).fma(a, fromArray(SPECIES, y, yAt)).intoArray(y, yAt);
            }
        }
    }
}
