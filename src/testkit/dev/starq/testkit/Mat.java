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

    /** Returns random orthonormal columns, by Gram-Schmidt done twice on the rows of their transpose. */
    public static Mat orthonormal(int rows, int cols, boolean complex, Random random) {
        Mat q = random(rows, cols, complex, random).transpose();
        for (int j = 0; j < cols; j++) {
            for (int pass = 0; pass < 2; pass++) {
                for (int k = 0; k < j; k++) {
                    double x = 0, y = 0;
                    for (int i = 0; i < rows; i++) {
                        x += q.re[k][i] * q.re[j][i] + q.im[k][i] * q.im[j][i];
                        y += q.re[k][i] * q.im[j][i] - q.im[k][i] * q.re[j][i];
                    }
                    q.addToRow(j, -x, -y, q, k);
                }
            }
            double norm = ofRows(q.re[j], q.im[j]).norm();
            for (int i = 0; i < rows; i++) {
                q.re[j][i] /= norm;
                q.im[j][i] /= norm;
            }
        }
        return q.transpose();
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
                c.addToRow(i, re[i][k], im[i][k], b, k);
            }
        }
        return c;
    }

    /** Adds x + i y times a row of another matrix to a row of this one. */
    private void addToRow(int row, double x, double y, Mat other, int otherRow) {
        double[] u = other.re[otherRow], v = other.im[otherRow], real = re[row], imaginary = im[row];
        for (int j = 0; j < cols; j++) {
            real[j] += x * u[j] - y * v[j];
            imaginary[j] += x * v[j] + y * u[j];
        }
    }

    public Mat times(double factor) {
        return times(factor, 0);
    }

    public Mat times(double x, double y) {
        return of(rows, cols, (i, j) -> re[i][j] * x - im[i][j] * y, (i, j) -> re[i][j] * y + im[i][j] * x);
    }

    public Mat plus(Mat b) {
        requireShapeOf(b);
        return of(rows, cols, (i, j) -> re[i][j] + b.re[i][j], (i, j) -> im[i][j] + b.im[i][j]);
    }

    public Mat minus(Mat b) {
        requireShapeOf(b);
        return of(rows, cols, (i, j) -> re[i][j] - b.re[i][j], (i, j) -> im[i][j] - b.im[i][j]);
    }

    private void requireShapeOf(Mat b) {
        if (rows != b.rows || cols != b.cols) {
            throw new IllegalArgumentException(rows + "x" + cols + " against " + b.rows + "x" + b.cols);
        }
    }

    public Mat transpose() {
        return of(/* rows= */ cols, /* cols= */ rows, (i, j) -> re[j][i], (i, j) -> im[j][i]);
    }

    public Mat adjoint() {
        return of(/* rows= */ cols, /* cols= */ rows, (i, j) -> re[j][i], (i, j) -> -im[j][i]);
    }

    public Mat columns(int from, int to) {
        return of(rows, to - from, (i, j) -> re[i][from + j], (i, j) -> im[i][from + j]);
    }

    /** Returns the Frobenius norm. The entries are scaled, so that their squares neither overflow nor underflow. */
    public double norm() {
        double largest = 0, squares = 0;
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < cols; j++) {
                largest = Math.max(largest, Math.max(Math.abs(re[i][j]), Math.abs(im[i][j])));
            }
        }
        if (largest == 0 || !Double.isFinite(largest)) {
            return largest;
        }
        double scale = Math.scalb(1.0, -Math.getExponent(largest));
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j < cols; j++) {
                squares += re[i][j] * scale * (re[i][j] * scale) + im[i][j] * scale * (im[i][j] * scale);
            }
        }
        return Math.sqrt(squares) / scale;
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
