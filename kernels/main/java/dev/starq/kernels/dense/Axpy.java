package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Dense;
import jdk.incubator.vector.DoubleVector;

/** y += factor x, or x times a factor, on padded runs. C2 sets up its own vector loops too slowly for short columns. */
public final class Axpy {

    public static final Kernel KERNEL = new Kernel(
            "Axpy", 30, (call, _) -> Vectors.run(1, Kernel.ZEROS, 0, Kernel.ZEROS, 0, call * LANES, call % 2 == 0));

    private Axpy() {}

    public static void add(Gate gate, double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        if (gate.enter(KERNEL, 2L * length)) {
            Vectors.run(factor, x, xAt, y, yAt, length, true);
            gate.leave();
        } else {
            twin(factor, x, xAt, y, yAt, length);
        }
    }

    /** Multiplies a run in place. */
    public static void scale(Gate gate, double factor, double[] x, int at, int length) {
        if (gate.enter(KERNEL, length)) {
            Vectors.run(factor, x, at, x, at, length, false);
            gate.leave();
        } else {
            Dense.scale(x, at, at + length, 1, factor, 0);
        }
    }

    public static void scale(Gate gate, Dense a, int col, double factor) {
        scale(gate, factor, a.data, a.at(col), a.length());
    }

    /** Adds a multiple of a column of X to the same column of Y. */
    public static void add(Gate gate, double factor, Dense x, Dense y, int col) {
        add(gate, factor, x.data, x.at(col), y.data, y.at(col), y.length());
    }

    static void twin(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] = fma(x[xAt + i], factor, y[yAt + i]);
        }
    }

    private static final class Vectors {
        static void run(double factor, double[] x, int xAt, double[] y, int yAt, int length, boolean adds) {
            DoubleVector a = broadcast(SPECIES, factor);
            for (int end = xAt + length, step = Kernel.opaque(LANES); xAt != end; xAt += step, yAt += step) {
                DoubleVector term = fromArray(SPECIES, x, xAt);
                (adds ? term.fma(a, fromArray(SPECIES, y, yAt)) : term.mul(a)).intoArray(y, yAt);
            }
        }
    }
}
