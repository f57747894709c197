package dev.starq.testkit;

import java.util.Comparator;
import java.util.stream.IntStream;

/** Singular values by Hestenes' method as the textbooks give it, which is accurate on graded columns too. */
public final class PlainJacobi {

    private PlainJacobi() {}

    /** Returns the singular values, descending. A complex matrix is taken as the real one of twice the size, which has each value twice. */
    public static double[] values(Mat a) {
        Mat tall = a.rows < a.cols ? a.adjoint() : a;
        double[][] columns = new double[2 * tall.cols][2 * tall.rows];
        for (int j = 0; j < tall.cols; j++) {
            for (int i = 0; i < tall.rows; i++) {
                columns[2 * j][2 * i] = tall.re[i][j];
                columns[2 * j][2 * i + 1] = tall.im[i][j];
                columns[2 * j + 1][2 * i] = -tall.im[i][j];
                columns[2 * j + 1][2 * i + 1] = tall.re[i][j];
            }
        }
        boolean rotated = true;
        for (int sweep = 0; sweep < 40 && rotated; sweep++) {
            rotated = false;
            for (int q = 1; q < columns.length; q++) {
                for (int p = 0; p < q; p++) {
                    rotated |= rotate(columns[p], columns[q]);
                }
            }
        }
        Double[] lengths = IntStream.range(0, columns.length)
                .mapToObj(j -> Math.sqrt(dot(columns[j], columns[j])))
                .sorted(Comparator.reverseOrder())
                .toArray(Double[]::new);
        return IntStream.range(0, tall.cols).mapToDouble(j -> lengths[2 * j]).toArray();
    }

    private static boolean rotate(double[] x, double[] y) {
        double xx = dot(x, x), yy = dot(y, y), xy = dot(x, y);
        if (Math.abs(xy) <= 1e-15 * Math.sqrt(xx) * Math.sqrt(yy)) {
            return false;
        }
        double angle = Math.atan(2 * xy / (yy - xx)) / 2, cos = Math.cos(angle), sin = Math.sin(angle);
        for (int i = 0; i < x.length; i++) {
            double u = x[i], v = y[i];
            x[i] = cos * u - sin * v;
            y[i] = sin * u + cos * v;
        }
        return true;
    }

    private static double dot(double[] x, double[] y) {
        double sum = 0;
        for (int i = 0; i < x.length; i++) {
            sum += x[i] * y[i];
        }
        return sum;
    }
}
