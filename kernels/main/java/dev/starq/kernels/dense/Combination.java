package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Dense;
import jdk.incubator.vector.DoubleVector;

/** y += A x for padded columns. The real parts of x make one chain of multiply-adds over the columns in order, and the imaginary ones another. */
public final class Combination {

    private static final Dense DRILLED = new Dense(1).reset(8L * LANES, 8);
    public static final Kernel KERNEL = new Kernel("Combination", 40, (call, _) -> drill(call, Kernel.ZEROS));

    private Combination() {}

    /**
     * Takes the columns of A from {@code from} up to {@code to}, without their first {@code skip} numbers.
     *
     * @param parts those of an entry of x; with 1, the parts of A count as real entries
     */
    public static void add(
            Gate gate, Dense a, int skip, int from, int to, double[] x, int xAt, int parts, double[] y, int yAt) {
        add(gate, a, skip, a.length(), from, to, x, xAt, parts, y, yAt);
    }

    /** Adds the combination to the numbers from {@code skip} up to {@code end} of each column. */
    public static void add(
            Gate gate,
            Dense a,
            int skip,
            int end,
            int from,
            int to,
            double[] x,
            int xAt,
            int parts,
            double[] y,
            int yAt) {
        if (from == to) {
            return;
        }
        if (gate.enter(KERNEL, 2L * parts * (end - skip) * (to - from))) {
            Vectors.run(a, skip, end, from, to, x, xAt, parts, y, yAt);
            gate.leave();
        } else {
            twin(a, skip, end, from, to, x, xAt, parts, y, yAt);
        }
    }

    static void twin(
            Dense a, int skip, int end, int from, int to, double[] x, int xAt, int parts, double[] y, int yAt) {
        double[] data = a.data;
        for (int i = 0, stride = a.stride(); i < end - skip; i += 2) {
            double y0 = y[yAt + i], y1 = y[yAt + i + 1], z0 = 0, z1 = 0;
            for (int j = from, at = a.at(from) + skip + i, k = xAt; j < to; j++, at += stride, k += parts) {
                y0 = fma(data[at], x[k], y0);
                y1 = fma(data[at + 1], x[k], y1);
                if (parts == 2) {
                    z0 = fma(data[at], x[k + 1], z0);
                    z1 = fma(data[at + 1], x[k + 1], z1);
                }
            }
            y[yAt + i] = parts == 2 ? y0 - z1 : y0;
            y[yAt + i + 1] = parts == 2 ? y1 + z0 : y1;
        }
    }

    private static void drill(int call, double[] zeros) {
        Vectors.run(DRILLED, call / 2 * LANES, 8 * LANES, 0, 1 + call % 8, zeros, 0, 1 + call % 3 / 2, zeros, 0);
    }

    private static final class Vectors {
        private static final DoubleVector SIGNS = broadcast(SPECIES, -1.0).blend(1, ODD_LANES);

        static void run(
                Dense a, int skip, int end, int from, int to, double[] x, int xAt, int parts, double[] y, int yAt) {
            double[] data = a.data;
            int last = end - skip - LANES, stride = a.stride(), first = a.at(from) + skip, stop = a.at(to) + skip;
            for (int i0 = 0; i0 <= last; i0 += 4 * LANES) {
                // Past the end, the last vector is computed again: that costs less than a second loop.
                int i1 = Math.min(i0 + LANES, last), i2 = Math.min(i1 + LANES, last), i3 = Math.min(i2 + LANES, last);
                DoubleVector y0 = fromArray(SPECIES, y, yAt + i0), y1 = fromArray(SPECIES, y, yAt + i1);
                DoubleVector y2 = fromArray(SPECIES, y, yAt + i2), y3 = fromArray(SPECIES, y, yAt + i3);
                DoubleVector z0 = DoubleVector.zero(SPECIES), z1 = z0, z2 = z0, z3 = z0;
                for (int column = first, k = xAt; column != stop; column += stride, k += parts) {
                    DoubleVector a0 = fromArray(SPECIES, data, column + i0), a1 = fromArray(SPECIES, data, column + i1);
                    DoubleVector a2 = fromArray(SPECIES, data, column + i2), a3 = fromArray(SPECIES, data, column + i3);
                    DoubleVector factor = broadcast(SPECIES, x[k]);
                    y0 = a0.fma(factor, y0);
                    y1 = a1.fma(factor, y1);
                    y2 = a2.fma(factor, y2);
                    y3 = a3.fma(factor, y3);
                    if (parts == 2) {
                        factor = broadcast(SPECIES, x[k + 1]);
                        z0 = a0.fma(factor, z0);
                        z1 = a1.fma(factor, z1);
                        z2 = a2.fma(factor, z2);
                        z3 = a3.fma(factor, z3);
                    }
                }
                if (parts == 2) {
                    y0 = z0.rearrange(SWAP_PARTS).fma(SIGNS, y0);
                    y1 = z1.rearrange(SWAP_PARTS).fma(SIGNS, y1);
                    y2 = z2.rearrange(SWAP_PARTS).fma(SIGNS, y2);
                    y3 = z3.rearrange(SWAP_PARTS).fma(SIGNS, y3);
                }
                y0.intoArray(y, yAt + i0);
                y1.intoArray(y, yAt + i1);
                y2.intoArray(y, yAt + i2);
                y3.intoArray(y, yAt + i3);
            }
        }
    }
}
