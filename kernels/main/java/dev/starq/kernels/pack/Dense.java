package dev.starq.kernels.pack;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import java.io.Serializable;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * A reusable scratch matrix of doubles: column-major, each column padded with zeros to whole vectors.
 *
 * <p>Complex entries are interleaved. Seen as real vectors, x and i x are orthogonal, the real part of x' y is their
 * plain dot product, and (a + b i) x is a x + b (i x). So the real kernels serve complex data too.
 */
public final class Dense implements Serializable {

    /** The lanes of the widest vector. Every column is padded to a multiple, so that no loop down one has a tail. */
    public static final int PAD = 8;

    private static final long serialVersionUID = 1;

    private static final long MAX_LENGTH = Integer.MAX_VALUE - 64;

    /** 1 for real entries, 2 for complex ones. */
    public final int parts;

    /** It has room for one more vector after the last column. */
    public double[] data = new double[0];

    private int rows;
    private int cols;
    private int length;
    private int stride;

    public Dense(int parts) {
        this.parts = parts;
    }

    public static int padded(int length) {
        return (length + PAD - 1) & -PAD;
    }

    /** Gives the matrix a shape and fills it with zeros. */
    public Dense reset(long newRows, long newCols) {
        reshape(newRows, newCols);
        Arrays.fill(data, 0, stride * cols, 0);
        return this;
    }

    /** Gives the matrix a shape, for a caller who writes every entry. Only the padding is cleared. */
    public Dense reshape(long newRows, long newCols) {

        requireRoom(newRows, newCols);
        rows = (int) newRows;
        cols = (int) newCols;
        length = padded(rows * parts);
        // Columns a multiple of 512 bytes apart would crowd into a few cache sets.
        stride = length % 64 == 0 ? length + PAD : length;
        if (data.length < stride * cols + PAD) {
            data = new double[stride * cols + PAD];
        } else if (length > rows * parts) {
            for (int j = 0; j < cols; j++) {
                Arrays.fill(data, at(j) + rows * parts, at(j) + length, 0);
            }
        }
        return this;
    }

    /** Drops columns at the end, or adds columns of zeros. The others stay. */
    public Dense withColumns(int newCols) {
        requireRoom(rows, newCols);
        if (data.length < stride * newCols + PAD) {
            data = Arrays.copyOf(data, stride * newCols + PAD);
        }
        Arrays.fill(data, at(Math.min(cols, newCols)), at(newCols), 0);
        cols = newCols;
        return this;
    }

    private void requireRoom(long newRows, long newCols) {
        if ((newRows * (double) parts + 2 * PAD) * Math.max(1, newCols) > MAX_LENGTH) {
            throw new IllegalArgumentException("a " + newRows + "x" + newCols + " matrix needs "
                    + (long) (8.0 * parts * newRows * newCols) + " bytes of scratch in one piece; the limit is "
                    + 8 * MAX_LENGTH);
        }
    }

    public Dense identity(int newRows, int newCols) {
        reset(newRows, newCols);
        for (int j = 0; j < Math.min(rows, cols); j++) {
            data[at(j, j)] = 1;
        }
        return this;
    }

    /** Fills the matrix with entries of variance 1, the same ones every time. */
    public Dense random(long newRows, int newCols) {
        reshape(newRows, newCols);
        SplittableRandom random = new SplittableRandom(1);
        double limit = Math.sqrt(3.0 / parts);
        for (int j = 0; j < cols; j++) {
            for (int i = at(j); i < at(rows, j); i++) {
                data[i] = random.nextDouble(-limit, limit);
            }
        }
        return this;
    }

    public Dense copy(Dense source) {
        return copy(source, source.cols);
    }

    /** Becomes the first columns of another matrix. */
    public Dense copy(Dense source, int count) {
        reshape(source.rows, count);
        System.arraycopy(source.data, 0, data, 0, stride * cols);
        return this;
    }

    public int rows() {
        return rows;
    }

    public int cols() {
        return cols;
    }

    /** Returns the padded length of a column, in parts. */
    public int length() {
        return length;
    }

    public int stride() {
        return stride;
    }

    public int at(int col) {
        return col * stride;
    }

    public int at(int row, int col) {
        return col * stride + row * parts;
    }

    /** Points a view at this matrix. */
    public View show(View view) {
        return view.on(data, Element.ofDoubles(parts), 0).shaped(rows, cols, 1).strided(parts, stride, 0);
    }

    public void copyColumn(int col, Dense target, int targetCol) {
        System.arraycopy(data, at(col), target.data, target.at(targetCol), length);
    }

    public void swapColumns(int p, int q) {
        for (int i = 0, x = at(p), y = at(q); i < length; i++) {
            double entry = data[x + i];
            data[x + i] = data[y + i];
            data[y + i] = entry;
        }
    }

    public void clearColumn(int col) {
        Arrays.fill(data, at(col), at(col) + length, 0);
    }

    /** For complex entries, sets the column after {@code col} to i times it. */
    public void pairWithI(int col) {
        if (parts == 2) {
            timesI(data, at(col), data, at(col + 1), length);
        }
    }

    /** Writes i x to y, for complex vectors of so many numbers. */
    public static void timesI(double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i += 2) {
            y[yAt + i] = -x[xAt + i + 1];
            y[yAt + i + 1] = x[xAt + i];
        }
    }

    /** Adds a multiple of a column of X to the same column of this matrix. */
    public void add(int col, double factor, Dense x) {
        add(factor, x.data, x.at(col), data, at(col), length);
    }

    /** Computes y += factor x, for so many numbers. */
    public static void add(double factor, double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i++) {
            y[yAt + i] += factor * x[xAt + i];
        }
    }

    public void scale(int col, double factor) {
        scale(data, at(col), at(col) + length, factor);
    }

    public static void scale(double[] data, int from, int to, double factor) {
        for (int i = from; i < to; i++) {
            data[i] *= factor;
        }
    }

    /** Multiplies a range of an array by re + i im. Real entries ignore im. */
    public static void scale(double[] data, int from, int to, int parts, double re, double im) {
        if (parts == 1) {
            scale(data, from, to, re);
            return;
        }
        for (int i = from; i < to; i += 2) {
            double x = data[i], y = data[i + 1];
            data[i] = x * re - y * im;
            data[i + 1] = x * im + y * re;
        }
    }

    /** Returns the sum of the real parts of the diagonal. */
    public double trace() {
        double sum = 0;
        for (int j = 0; j < cols; j++) {
            sum += data[at(j, j)];
        }
        return sum;
    }

    /** Sets an entry. A real one ignores im. */
    public void set(int row, int col, double re, double im) {
        data[at(row, col) + parts - 1] = im;
        data[at(row, col)] = re;
    }

    /** Returns the imaginary part of the entry whose real part is {@code data[index]}. */
    public double imaginary(int index) {
        return parts == 1 ? 0 : data[index + 1];
    }

    /** Returns the squared magnitude of the entry at an index. */
    public double squaredAt(int index) {
        return data[index] * data[index] + imaginary(index) * imaginary(index);
    }
}
