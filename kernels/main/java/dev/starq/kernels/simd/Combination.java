package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.fma;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/** y += A x, each entry one chain of multiply-adds over the columns in order. */
final class Combination {

    static final Kernel KERNEL = new Kernel("Combination", 40, _ -> List.of(drill()));

    private Combination() {}

    static void twin(Columns a, double[] x, int xAt, int xStep, double[] y, int yAt) {
        double[] data = a.data;
        for (int i = 0; i < a.length; i += 4) {
            double y0 = y[yAt + i], y1 = y[yAt + i + 1], y2 = y[yAt + i + 2], y3 = y[yAt + i + 3];
            for (int j = 0, at = a.offset + i, k = xAt; j < a.count; j++, at += a.stride, k += xStep) {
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

        static void run(Columns a, double[] x, int xAt, int xStep, double[] y, int yAt) {
            double[] data = a.data;
            int last = a.length - LANES, stride = a.stride, count = a.count;
            for (int i0 = 0; i0 < a.length; i0 += 4 * LANES) {
                // Past the end, the last vector is computed again: that costs less than a second loop.
                int i1 = Math.min(i0 + LANES, last), i2 = Math.min(i1 + LANES, last), i3 = Math.min(i2 + LANES, last);
                DoubleVector y0 = fromArray(SPECIES, y, yAt + i0), y1 = fromArray(SPECIES, y, yAt + i1);
                DoubleVector y2 = fromArray(SPECIES, y, yAt + i2), y3 = fromArray(SPECIES, y, yAt + i3);
                for (int j = 0, column = a.offset, k = xAt; j < count; j++, column += stride, k += xStep) {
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

    private static Runnable drill() {
        double[] zeros = new double[8 * PAD];
        Columns[] shapes = new Columns[8];
        Arrays.setAll(shapes, i -> new Columns(zeros, 0, 0, (i + 1) * LANES, i < 2 ? i : 3 * i));
        return () -> {
            for (Columns a : shapes) {
                Vectors.run(a, zeros, 0, 1, zeros, 0);
            }
        };
    }
}
