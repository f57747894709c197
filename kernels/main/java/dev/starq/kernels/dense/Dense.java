package dev.starq.kernels.dense;

import dev.starq.kernels.copy.DoubleStrided;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A reusable scratch matrix of doubles: column-major, each column padded with zeros to whole vectors.
 *
 * <p>Complex entries are interleaved. Seen as real vectors, x and i x are orthogonal, the real part of x' y is their
 * plain dot product, and (a + b i) x is a x + b (i x). So the real loops of {@link Simd} serve complex data too.
 */
public final class Dense implements Serializable {

    private static final long serialVersionUID = 1;

    private static final long MAX_LENGTH = Integer.MAX_VALUE - 64;

    /** 1 for real entries, 2 for complex ones. */
    public final int parts;

    public double[] data = new double[0];
    private int rows;
    private int cols;
    private int length;
    private int stride;

    public Dense(int parts) {
        this.parts = parts;
    }

    /** Gives the matrix a shape and fills it with zeros. */
    public Dense reset(long newRows, long newCols) {
        reshape(newRows, newCols);
        Arrays.fill(data, 0, stride * cols, 0);
        return this;
    }

    /** Gives the matrix a shape, for a caller who writes every entry. Only the padding is cleared. */
    public Dense reshape(long newRows, long newCols) {
        if (newRows == rows && newCols == cols) {
            return this;
        }
        if ((newRows * (double) parts + 2 * Simd.PAD) * Math.max(1, newCols) > MAX_LENGTH) {
            throw new IllegalArgumentException("a " + newRows + "x" + newCols + " matrix needs "
                    + (long) (8.0 * parts * newRows * newCols) + " bytes of scratch in one piece; the limit is "
                    + 8 * MAX_LENGTH);
        }
        rows = (int) newRows;
        cols = (int) newCols;
        length = Simd.padded(rows * parts);
        // Columns a multiple of 512 bytes apart would crowd into a few cache sets.
        stride = length % 64 == 0 ? length + Simd.PAD : length;
        if (data.length < stride * cols) {
            data = new double[stride * cols];
        } else if (length > rows * parts) {
            for (int j = 0; j < cols; j++) {
                Arrays.fill(data, at(j) + rows * parts, at(j) + length, 0);
            }
        }
        return this;
    }

    public Dense identity(int newRows, int newCols) {
        reset(newRows, newCols);
        for (int j = 0; j < Math.min(rows, cols); j++) {
            data[at(j, j)] = 1;
        }
        return this;
    }

    public Dense copy(Dense source) {
        reshape(source.rows, source.cols);
        System.arraycopy(source.data, 0, data, 0, stride * cols);
        return this;
    }

    /** Becomes the conjugate transpose of another matrix. */
    public Dense adjoint(Dense source) {
        reshape(source.cols, source.rows);
        for (int j = 0; j < cols; j++) {
            for (int i = 0; i < rows; i++) {
                data[at(i, j)] = source.data[source.at(j, i)];
                if (parts == 2) {
                    data[at(i, j) + 1] = -source.data[source.at(j, i) + 1];
                }
            }
        }
        return this;
    }

    public int rows() {
        return rows;
    }

    public int cols() {
        return cols;
    }

    /** The padded length of a column, in parts. */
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

    public Columns columns() {
        return columns(0, 0, cols);
    }

    /** Some columns, without their first {@code skip} parts: a multiple of the padding. */
    public Columns columns(int skip, int from, int to) {
        return new Columns(data, at(from) + skip, stride, length - skip, to - from);
    }

    public double squaredNorm(Simd simd, int col) {
        return simd.dot(data, at(col), data, at(col), length);
    }

    public void copyColumn(int col, Dense target, int targetCol) {
        System.arraycopy(data, at(col), target.data, target.at(targetCol), length);
    }

    /** For complex entries, sets the column after {@code col} to i times it. */
    public void pairWithI(int col) {
        if (parts == 2) {
            DoubleStrided.timesI(data, at(col), data, at(col + 1), length);
        }
    }

    public void scale(int col, double factor) {
        double[] entries = data;
        for (int i = at(col), end = i + length; i < end; i++) {
            entries[i] *= factor;
        }
    }

    /** Multiplies a column by re + i im. Real entries ignore im. */
    public void scale(int col, double re, double im) {
        if (parts == 1) {
            scale(col, re);
            return;
        }
        for (int i = at(col), end = i + length; i < end; i += 2) {
            double x = data[i], y = data[i + 1];
            data[i] = x * re - y * im;
            data[i + 1] = x * im + y * re;
        }
    }

    /** The imaginary part of the entry whose real part is {@code data[index]}. */
    public double imaginary(int index) {
        return parts == 1 ? 0 : data[index + 1];
    }

    /** The squared magnitude of the entry at an index. */
    public double squaredAt(int index) {
        return data[index] * data[index] + imaginary(index) * imaginary(index);
    }
}
