package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static dev.starq.kernels.pack.Dense.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** A plane rotation of two runs of one array: (x, y) becomes (c x - s y, s x + c y). */
public final class Rotation {

    public static final Kernel KERNEL =
            new Kernel("Rotation", 30, (call, _) -> Vectors.run(Kernel.ZEROS, 0, 36 * PAD, 2 * call * LANES, 1, 0));

    private Rotation() {}

    public static void apply(Gate gate, double[] data, int x, int y, int length, double c, double s) {
        if (gate.enter(KERNEL, 6L * length)) {
            Vectors.run(data, x, y, length, c, s);
            gate.leave();
        } else {
            twin(data, x, y, length, 1, c, s);
        }
    }

    /** Takes every {@code step}-th entry below {@code end}. */
    public static void twin(double[] data, int x, int y, int end, int step, double c, double s) {
        for (int i = 0; i < end; i += step) {
            double u = data[x + i], v = data[y + i];
            data[x + i] = fma(v, -s, u * c);
            data[y + i] = fma(u, s, v * c);
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(double[] data, int x, int y, int length, double c, double s) {
            DoubleVector cos = broadcast(SPECIES, c), sin = broadcast(SPECIES, s), minusSin = broadcast(SPECIES, -s);
            for (int i = 0; i < length; i += LANES) {
                DoubleVector u = fromArray(SPECIES, data, x + i), v = fromArray(SPECIES, data, y + i);
                v.fma(minusSin, u.mul(cos)).intoArray(data, x + i);
                u.fma(sin, v.mul(cos)).intoArray(data, y + i);
            }
        }
    }
}
