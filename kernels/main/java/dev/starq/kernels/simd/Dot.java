package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.fma;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** The dot product: a short one as one {@link #chain}, and a long one as four, side by side. */
final class Dot {

    static final Kernel KERNEL = new Kernel("Dot", 35, _ -> List.of(drill()));

    private Dot() {}

    /** From this length on, a single chain would wait on its own latency. */
    private static final int LONG = 16 * PAD;

    static double twin(double[] x, int xAt, double[] y, int yAt, int length) {
        int quarter = quarter(length);
        double last = chain(x, xAt + 3 * quarter, y, yAt + 3 * quarter, length - 3 * quarter);
        if (quarter == 0) {
            return last;
        }
        return (chain(x, xAt, y, yAt, quarter) + chain(x, xAt + quarter, y, yAt + quarter, quarter))
                + (chain(x, xAt + 2 * quarter, y, yAt + 2 * quarter, quarter) + last);
    }

    private static int quarter(int length) {
        return length < LONG ? 0 : length / 4 & -LANES;
    }

    /** One chain of multiply-adds in each lane, then the lanes added pairwise. */
    static double chain(double[] x, int xAt, double[] y, int yAt, int length) {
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

        /** @param lanes scratch for four vectors */
        static double run(double[] x, int xAt, double[] y, int yAt, int length, double[] lanes) {
            int quarter = quarter(length), x1 = xAt + quarter, x2 = x1 + quarter, x3 = x2 + quarter;
            int y1 = yAt + quarter, y2 = y1 + quarter, y3 = y2 + quarter;
            DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
            for (int i = 0; i < quarter; i += LANES) {
                s0 = fromArray(SPECIES, x, xAt + i).fma(fromArray(SPECIES, y, yAt + i), s0);
                s1 = fromArray(SPECIES, x, x1 + i).fma(fromArray(SPECIES, y, y1 + i), s1);
                s2 = fromArray(SPECIES, x, x2 + i).fma(fromArray(SPECIES, y, y2 + i), s2);
                s3 = fromArray(SPECIES, x, x3 + i).fma(fromArray(SPECIES, y, y3 + i), s3);
            }
            for (int i = quarter, end = length - 3 * quarter; i < end; i += LANES) {
                s3 = fromArray(SPECIES, x, x3 + i).fma(fromArray(SPECIES, y, y3 + i), s3);
            }
            s3.intoArray(lanes, 0);
            if (quarter == 0) {
                return LaneSum.of(lanes, 0);
            }
            s0.intoArray(lanes, LANES);
            s1.intoArray(lanes, 2 * LANES);
            s2.intoArray(lanes, 3 * LANES);
            return (LaneSum.of(lanes, LANES) + LaneSum.of(lanes, 2 * LANES))
                    + (LaneSum.of(lanes, 3 * LANES) + LaneSum.of(lanes, 0));
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[160 * PAD];
        return () -> {
            for (int call = 0; call < 12; call++) {
                Vectors.run(zeros, 0, zeros, 0, (call < 6 ? 3 * call : 13 * call) * LANES, zeros);
            }
        };
    }
}
