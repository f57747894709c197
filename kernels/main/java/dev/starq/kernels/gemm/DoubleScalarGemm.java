package dev.starq.kernels.gemm;

import static dev.starq.kernels.platform.Platform.fma;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.DoubleStrided;
import java.util.Arrays;

/** The scalar twin of {@link DoubleDirectGemm}. Each column is an array of its own, which lets C2 vectorise the loop. */
final class DoubleScalarGemm implements Multiplier {

    private static final int ROWS = 512;
    private static final int DEPTH = 32;

    private final DoubleStrided strided = new DoubleStrided();
    private double[][] left = new double[0][];
    private double[][] sums = new double[0][];
    private double[] right = new double[0];

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        int parts = c.element().parts();
        int height = (int) Math.min(ROWS, c.rows()) * parts;
        left = atLeast(left, (int) Math.min(DEPTH, a.cols()) * parts, height);
        sums = atLeast(sums, (int) c.cols(), height);
        if (right.length < DEPTH * c.cols() * parts) {
            right = new double[DEPTH * parts * (int) c.cols()];
        }
        for (long slice = 0; slice < c.count(); slice++) {
            for (long i = 0; i < c.rows(); i += ROWS) {
                long rows = Math.min(ROWS, c.rows() - i);
                multiply(
                        a.get(slice).block(i, 0, rows, a.cols()),
                        b.get(slice),
                        c.get(slice).block(i, 0, rows, c.cols()));
            }
        }
    }

    private void multiply(Matrix a, Matrix b, Matrix c) {
        int parts = c.element().parts();
        int height = (int) c.rows() * parts;
        for (int j = 0; j < c.cols(); j++) {
            Arrays.fill(sums[j], 0, height, 0);
        }
        for (long k = 0; k < a.cols(); k += DEPTH) {
            int depth = (int) Math.min(DEPTH, a.cols() - k);
            for (int p = 0; p < depth; p++) {
                strided.read(a.columns(k + p, 1), left[p * parts], 0, height);
                if (parts == 2) {
                    DoubleStrided.timesI(left[2 * p], 0, left[2 * p + 1], 0, height);
                }
            }
            strided.read(b.block(k, 0, depth, b.cols()), right, 0, depth * parts);
            for (int j = 0; j < c.cols(); j++) {
                accumulate(sums[j], height, j * depth * parts, depth * parts);
            }
        }
        for (int j = 0; j < c.cols(); j++) {
            strided.write(sums[j], 0, height, c.columns(j, 1));
        }
    }

    private void accumulate(double[] sum, int height, int at, int depth) {
        for (int p = 0; p < depth; p++) {
            axpy(right[at + p], left[p], sum, height);
        }
    }

    private static void axpy(double factor, double[] x, double[] y, int length) {
        for (int i = 0; i < length; i++) {
            y[i] = fma(x[i], factor, y[i]);
        }
    }

    private static double[][] atLeast(double[][] columns, int count, int height) {
        return columns.length >= count && columns[0].length >= height ? columns : new double[count][height];
    }
}
