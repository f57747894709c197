package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Dense;
import jdk.incubator.vector.DoubleVector;

/** The dot product of two padded runs: two chains of multiply-adds in each lane, and then the lanes added pairwise. */
public final class Dot {

    public static final Kernel KERNEL =
            new Kernel("Dot", 35, (call, _) -> Vectors.run(Kernel.ZEROS, 0, Kernel.ZEROS, 0, call * LANES));

    /** A longer product is added up by halves. The rounding errors of equal terms do not cancel. */
    static final int LONGEST_CHAIN = 1024;

    private Dot() {}

    public static double of(Gate gate, double[] x, int xAt, double[] y, int yAt, int length) {
        if (length > LONGEST_CHAIN) {
            int half = Dense.padded(length / 2);
            return of(gate, x, xAt, y, yAt, half) + of(gate, x, xAt + half, y, yAt + half, length - half);
        }
        if (!gate.enter(KERNEL, 2L * length)) {
            return twin(x, xAt, y, yAt, length);
        }
        double sum = Vectors.run(x, xAt, y, yAt, length);
        gate.leave();
        return sum;
    }

    /** Returns the sum of the squares of any range, padded or not. */
    public static double squares(Gate gate, double[] x, int from, int to) {
        int whole = to - from & -Dense.PAD;
        double sum = of(gate, x, from, x, from, whole);
        for (int i = from + whole; i < to; i++) {
            sum += x[i] * x[i];
        }
        return sum;
    }

    public static double squaredNorm(Gate gate, Dense a, int col) {
        return of(gate, a.data, a.at(col), a.data, a.at(col), a.length());
    }

    /** Returns the sum of the squared norms of some columns. */
    public static double squaredNorm(Gate gate, Dense a, int from, int to) {
        double sum = 0;
        for (int j = from; j < to; j++) {
            sum += squaredNorm(gate, a, j);
        }
        return sum;
    }

    static double twin(double[] x, int xAt, double[] y, int yAt, int length) {
        int half = length / 2 & -LANES;
        return chain(x, xAt, y, yAt, half) + chain(x, xAt + half, y, yAt + half, length - half);
    }

    /** Sums one chain of multiply-adds in each lane, and then adds the lanes pairwise. */
    public static double chain(double[] x, int xAt, double[] y, int yAt, int length) {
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

    private static final class Vectors {

        static double run(double[] x, int xAt, double[] y, int yAt, int length) {
            int half = length / 2 & -LANES, step = Kernel.opaque(LANES);
            DoubleVector first = DoubleVector.zero(SPECIES), second = first;
            for (int end = xAt + half; xAt != end; xAt += step, yAt += step) {
                first = fromArray(SPECIES, x, xAt).fma(fromArray(SPECIES, y, yAt), first);
                second = fromArray(SPECIES, x, xAt + half).fma(fromArray(SPECIES, y, yAt + half), second);
            }
            if (2 * half < length) {
                second = fromArray(SPECIES, x, xAt + half).fma(fromArray(SPECIES, y, yAt + half), second);
            }
            // Shuffles add the lanes in a fixed order, which reduceLanes does not promise.
            DoubleVector sums = first.blend(second, ODD_LANES)
                    .add(second.blend(first, ODD_LANES).rearrange(SWAP_PARTS));
            sums = LANES > 2 ? sums.add(sums.rearrange(SWAP_PAIRS)) : sums;
            sums = LANES > 4 ? sums.add(sums.rearrange(SWAP_FOURS)) : sums;
            return sums.lane(0) + sums.lane(1);
        }
    }
}
