package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Dense;
import jdk.incubator.vector.DoubleVector;

/** y = factor x, on padded runs that are apart or the same. C2 sets up its own vector loops too slowly for short columns. */
public final class Scale {

    public static final Kernel KERNEL =
            new Kernel("Scale", 20, (call, _) -> Vectors.run(1, Kernel.ZEROS, 0, Kernel.ZEROS, 0, call * LANES));

    private Scale() {}

    public static void column(Gate gate, Dense a, int col, double factor) {
        copy(gate, factor, a.data, a.at(col), a.data, a.at(col), a.length());
    }

    public static void copy(Gate gate, double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        if (gate.prefers(KERNEL, length)) {
            gate.admitUncounted(KERNEL, length);
            Vectors.run(factor, x, xAt, y, yAt, length);
            gate.leave();
        } else {
            for (int i = 0; i < length; i++) {
                y[yAt + i] = x[xAt + i] * factor;
            }
        }
    }

    private static final class Vectors {
        static void run(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
            DoubleVector a = broadcast(SPECIES, factor);
            for (int end = xAt + length, step = Kernel.opaque(LANES); xAt != end; xAt += step, yAt += step) {
                fromArray(SPECIES, x, xAt).mul(a).intoArray(y, yAt);
            }
        }
    }
}
