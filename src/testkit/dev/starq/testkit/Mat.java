package dev.starq.testkit;

import java.util.Random;

/** A complex matrix with textbook arithmetic: the reference that the tests compare with. It shares no product code. */
public final class Mat {

    public final int rows;
    public final int cols;
    public final double[][] re;
    public final double[][] im;

    public Mat(int rows, int cols) {
        this.rows = rows;
        this.cols = cols;
        re = new double[rows][cols];
        im = new double[rows][cols];
    }

    /** The value at a row and a column. */
    public interface Entries {
        double at(int row, int col);
    }

    public static Mat of(int rows, int cols, Entries re, Entries im) {
        Mat m = new Mat(rows, cols);
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < cols; j++) {
                m.re[i][j] = re.at(i, j);
                m.im[i][j] = im.at(i, j);
            }
        }
        return m;
    }

    public static Mat of(int rows, int cols, Entries re) {
        return of(rows, cols, re, (i, j) -> 0);
    }

    public static Mat ofRows(double[]... rows) {
        return of(rows.length, rows[0].length, (i, j) -> rows[i][j]);
    }

    public static Mat identity(int size) {
        return of(size, size, (i, j) -> i == j ? 1 : 0);
    }

    public static Mat diagonal(double... values) {
        return of(values.length, values.length, (i, j) -> i == j ? values[i] : 0);
    }

    public static Mat random(int rows, int cols, boolean complex, Random random) {
        return of(rows, cols, (i, j) -> random.nextGaussian(), (i, j) -> complex ? random.nextGaussian() : 0);
    }

    /** Returns random orthonormal columns, by Gram-Schmidt done twice. */
    public static Mat orthonormal(int rows, int cols, boolean complex, Random random) {
        Mat q = random(rows, cols, complex, random);
        for (int j = 0; j < cols; j++) {
            Mat before = q.columns(0, j), column = q.columns(j, j + 1);
            for (int pass = 0; pass < 2; pass++) {
                column =
                        column.minus(before.times(column.adjoint().times(before).adjoint()));
            }
            double norm = column.norm();
            for (int i = 0; i < rows; i++) {
                q.re[i][j] = column.re[i][0] / norm;
                q.im[i][j] = column.im[i][0] / norm;
            }
        }
        return q;
    }

    /** Returns a random matrix with the given singular values. */
    public static Mat withValues(int rows, int cols, double[] values, boolean complex, Random random) {
        return orthonormal(rows, values.length, complex, random)
                .times(diagonal(values))
                .times(orthonormal(cols, values.length, complex, random).adjoint());
    }

    public Mat times(Mat b) {
        if (cols != b.rows) {
            throw new IllegalArgumentException(cols + " columns against " + b.rows + " rows");
        }
        Mat c = new Mat(rows, b.cols);
        for (int i = 0; i < rows; i++) {
            for (int k = 0; k < cols; k++) {
                for (int j = 0; j < b.cols; j++) {
                    c.re[i][j] += re[i][k] * b.re[k][j] - im[i][k] * b.im[k][j];
                    c.im[i][j] += re[i][k] * b.im[k][j] + im[i][k] * b.re[k][j];
                }
            }
        }
        return c;
    }

    public Mat times(double factor) {
        return times(factor, 0);
    }

    public Mat times(double x, double y) {
        return of(rows, cols, (i, j) -> re[i][j] * x - im[i][j] * y, (i, j) -> re[i][j] * y + im[i][j] * x);
    }

    public Mat plus(Mat b) {
        if (rows != b.rows || cols != b.cols) {
            throw new IllegalArgumentException(rows + "x" + cols + " against " + b.rows + "x" + b.cols);
        }
        return of(rows, cols, (i, j) -> re[i][j] + b.re[i][j], (i, j) -> im[i][j] + b.im[i][j]);
    }

    public Mat minus(Mat b) {
        return plus(b.times(-1));
    }

    public Mat transpose() {
        return of(/* rows= */ cols, /* cols= */ rows, (i, j) -> re[j][i], (i, j) -> im[j][i]);
    }

    public Mat adjoint() {
        return of(rows, cols, (i, j) -> re[i][j], (i, j) -> -im[i][j]).transpose();
    }

    public Mat columns(int from, int to) {
        return of(rows, to - from, (i, j) -> re[i][from + j], (i, j) -> im[i][from + j]);
    }

    /** Returns the Frobenius norm. */
    public double norm() {
        double norm = 0;
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < cols; j++) {
                norm = Math.hypot(norm, Math.hypot(re[i][j], im[i][j]));
            }
        }
        return norm;
    }

    /** Returns the largest column sum, which LAPACK's test ratios use. */
    public double oneNorm() {
        double largest = 0;
        for (int j = 0; j < cols; j++) {
            double sum = 0;
            for (int i = 0; i < rows; i++) {
                sum += Math.hypot(re[i][j], im[i][j]);
            }
            largest = Math.max(largest, sum);
        }
        return largest;
    }

    /** Returns |I - Q' Q| in the one-norm. */
    public double orthogonalityDefect() {
        return identity(cols).minus(adjoint().times(this)).oneNorm();
    }
}
