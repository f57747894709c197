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

/** y += A x for padded real columns, each entry one chain of multiply-adds over the columns in order. */
public final class Combination {

    private static final Dense DRILLED = new Dense(1).reset(8L * LANES, 8);
    public static final Kernel KERNEL = new Kernel(
            "Combination",
            40,
            (call, _) -> Vectors.run(
                    DRILLED, call / 2 * LANES, 8 * LANES, 0, 1 + call % 8, Kernel.ZEROS, 0, 1, Kernel.ZEROS, 0));

    private Combination() {}

    /**
     * Takes the columns of A from {@code from} up to {@code to}, without their first {@code skip} numbers.
     *
     * @param xStep the distance between the entries of x
     */
    public static void add(
            Gate gate, Dense a, int skip, int from, int to, double[] x, int xAt, int xStep, double[] y, int yAt) {
        add(gate, a, skip, a.length(), from, to, x, xAt, xStep, y, yAt);
    }

    /** The same for the numbers from {@code skip} up to {@code end} of each column. */
    public static void add(
            Gate gate,
            Dense a,
            int skip,
            int end,
            int from,
            int to,
            double[] x,
            int xAt,
            int xStep,
            double[] y,
            int yAt) {
        if (from == to) {
            return;
        }
        if (gate.enter(KERNEL, 2L * (end - skip) * (to - from))) {
            Vectors.run(a, skip, end, from, to, x, xAt, xStep, y, yAt);
            gate.leave();
        } else {
            twin(a, skip, end, from, to, x, xAt, xStep, y, yAt);
        }
    }

    static void twin(
            Dense a, int skip, int end, int from, int to, double[] x, int xAt, int xStep, double[] y, int yAt) {
        double[] data = a.data;
        for (int i = 0, stride = a.stride(); i < end - skip; i += 4) {
            double y0 = y[yAt + i], y1 = y[yAt + i + 1], y2 = y[yAt + i + 2], y3 = y[yAt + i + 3];
            for (int j = from, at = a.at(from) + skip + i, k = xAt; j < to; j++, at += stride, k += xStep) {
                y0 = fma(data[at], x[k], y0);
                y1 = fma(data[at + 1], x[k], y1);
                y2 = fma(data[at + 2], x[k], y2);
                y3 = fma(data[at + 3], x[k], y3);
            }
            y[yAt + i] = y0;
            y[yAt + i + 1] = y1;
            y[yAt + i + 2] = y2;
            y[yAt + i + 3] = y3;
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(
                Dense a, int skip, int end, int from, int to, double[] x, int xAt, int xStep, double[] y, int yAt) {
            double[] data = a.data;
            int last = end - skip - LANES, stride = a.stride(), first = a.at(from) + skip, stop = a.at(to) + skip;
            for (int i0 = 0; i0 <= last; i0 += 4 * LANES) {
                // Past the end, the last vector is computed again: that costs less than a second loop.
                int i1 = Math.min(i0 + LANES, last), i2 = Math.min(i1 + LANES, last), i3 = Math.min(i2 + LANES, last);
                DoubleVector y0 = fromArray(SPECIES, y, yAt + i0), y1 = fromArray(SPECIES, y, yAt + i1);
                DoubleVector y2 = fromArray(SPECIES, y, yAt + i2), y3 = fromArray(SPECIES, y, yAt + i3);
                for (int column = first, k = xAt; column != stop; column += stride, k += xStep) {
                    DoubleVector factor = broadcast(SPECIES, x[k]);
                    y0 = fromArray(SPECIES, data, column + i0).fma(factor, y0);
                    y1 = fromArray(SPECIES, data, column + i1).fma(factor, y1);
                    y2 = fromArray(SPECIES, data, column + i2).fma(factor, y2);
                    y3 = fromArray(SPECIES, data, column + i3).fma(factor, y3);
                }
                y0.intoArray(y, yAt + i0);
                y1.intoArray(y, yAt + i1);
                y2.intoArray(y, yAt + i2);
                y3.intoArray(y, yAt + i3);
            }
        }
    }
}
