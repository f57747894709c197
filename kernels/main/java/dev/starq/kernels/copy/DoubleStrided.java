package dev.starq.kernels.copy;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.Matrix;
import java.lang.foreign.MemorySegment;

/**
 * Copies between a strided matrix and column-major array storage, with bulk copies wherever one stride is 1.
 *
 * <p>Bulk copies run at full speed on every kind of segment, even in the interpreter. Array positions count parts.
 */
public final class DoubleStrided {

    /** Row-major data turns in strips this wide, so that the cache lines being filled stay in L1. */
    private static final int STRIP = 128;

    /** Four real rows of a strip, or two complex ones. */
    private double[] lines = new double[0];

    public void read(Matrix from, double[] to, int at, int stride) {
        copy(from, to, at, stride, true);
        if (from.conjugated()) {
            conjugate(from, to, at, stride);
        }
    }

    public void write(double[] from, int at, int stride, Matrix to) {
        if (to.conjugated()) {
            conjugate(to, from, at, stride);
            copy(to, from, at, stride, false);
            conjugate(to, from, at, stride);
        } else {
            copy(to, from, at, stride, false);
        }
    }

    private void copy(Matrix matrix, double[] array, int at, int stride, boolean reading) {
        int height = (int) matrix.rows() * matrix.element().parts();
        int cols = (int) matrix.cols();
        if (matrix.isPacked() && stride == height) {
            bulk(matrix.data(), matrix.byteOffset(0, 0), array, at, height * cols, reading);
        } else if (matrix.rowStride() == 1) {
            for (int j = 0; j < cols; j++) {
                bulk(matrix.data(), matrix.byteOffset(0, j), array, at + j * stride, height, reading);
            }
        } else if (matrix.colStride() == 1) {
            copyRowMajor(matrix, array, at, stride, reading);
        } else {
            copyScattered(matrix, array, at, stride, reading);
        }
    }

    private void copyRowMajor(Matrix matrix, double[] array, int at, int stride, boolean reading) {
        int parts = matrix.element().parts(), pitch = STRIP * parts, group = 4 / parts;
        lines = lines.length == 0 ? new double[4 * STRIP] : lines;
        for (int j = 0; j < matrix.cols(); j += STRIP) {
            int cols = (int) Math.min(STRIP, matrix.cols() - j);
            for (int i = 0; i < matrix.rows(); i += group) {
                int rows = (int) Math.min(group, matrix.rows() - i), corner = at + j * stride + i * parts;
                for (int r = 0; reading && r < rows; r++) {
                    bulk(matrix.data(), matrix.byteOffset(i + r, j), lines, r * pitch, cols * parts, true);
                }
                if (reading && rows == 4) {
                    turnFour(array, corner, stride, cols);
                } else {
                    turn(array, corner, stride, rows, cols, parts, reading);
                }
                for (int r = 0; !reading && r < rows; r++) {
                    bulk(matrix.data(), matrix.byteOffset(i + r, j), lines, r * pitch, cols * parts, false);
                }
            }
        }
    }

    /** The common case of {@link #turn}, with a quarter of the range checks. */
    private void turnFour(double[] array, int corner, int stride, int cols) {
        double[] from = lines;
        for (int j = 0, to = corner; j < cols; j++, to += stride) {
            array[to] = from[j];
            array[to + 1] = from[j + STRIP];
            array[to + 2] = from[j + 2 * STRIP];
            array[to + 3] = from[j + 3 * STRIP];
        }
    }

    private void turn(double[] array, int corner, int stride, int rows, int cols, int parts, boolean reading) {
        for (int i = 0; i < rows * parts; i++) {
            int line = i / parts * STRIP * parts + i % parts;
            for (int j = 0, at = corner + i; j < cols; j++, at += stride, line += parts) {
                if (reading) {
                    array[at] = lines[line];
                } else {
                    lines[line] = array[at];
                }
            }
        }
    }

    private static void copyScattered(Matrix matrix, double[] array, int at, int stride, boolean reading) {
        MemorySegment data = matrix.data();
        int parts = matrix.element().parts();
        for (int j = 0; j < matrix.cols(); j++) {
            for (int i = 0; i < matrix.rows(); i++) {
                for (int part = 0; part < parts; part++) {
                    long offset = matrix.byteOffset(i, j) + (long) part * Double.BYTES;
                    int index = at + j * stride + i * parts + part;
                    if (reading) {
                        array[index] = data.get(JAVA_DOUBLE_UNALIGNED, offset);
                    } else {
                        data.set(JAVA_DOUBLE_UNALIGNED, offset, array[index]);
                    }
                }
            }
        }
    }

    static void bulk(MemorySegment data, long offset, double[] array, int at, int count, boolean reading) {
        if (reading) {
            MemorySegment.copy(data, JAVA_DOUBLE_UNALIGNED, offset, array, at, count);
        } else {
            MemorySegment.copy(array, at, data, JAVA_DOUBLE_UNALIGNED, offset, count);
        }
    }

    private static void conjugate(Matrix shape, double[] array, int at, int stride) {
        int height = 2 * (int) shape.rows();
        for (int j = 0; j < shape.cols(); j++) {
            for (int i = at + j * stride + 1, end = at + j * stride + height; i < end; i += 2) {
                array[i] = -array[i];
            }
        }
    }

    /** Writes i x to y, for interleaved complex vectors of {@code length} parts. */
    public static void timesI(double[] x, int xAt, double[] y, int yAt, int length) {
        for (int i = 0; i < length; i += 2) {
            y[yAt + i] = -x[xAt + i + 1];
            y[yAt + i + 1] = x[xAt + i];
        }
    }
}
