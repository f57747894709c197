package dev.starq.kernels.f64;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.Matrix;
import java.lang.foreign.MemorySegment;

/**
 * Copies between a strided matrix and column-major array storage, with bulk copies wherever one stride is 1.
 *
 * <p>Bulk copies run at full speed on every kind of segment, even in the interpreter. Array positions count parts.
 */
public final class Strided {

    /** Row-major data turns in strips this wide, so that the cache lines being filled stay in L1. */
    private static final int STRIP = 128;

    private final double[] line = new double[2 * STRIP];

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
        int parts = matrix.element().parts();
        for (int j = 0; j < matrix.cols(); j += STRIP) {
            int cols = (int) Math.min(STRIP, matrix.cols() - j);
            for (int i = 0; i < matrix.rows(); i++) {
                int row = at + j * stride + i * parts;
                if (reading) {
                    bulk(matrix.data(), matrix.byteOffset(i, j), line, 0, cols * parts, true);
                    for (int part = 0; part < parts; part++) {
                        move(line, part, parts, array, row + part, stride, cols);
                    }
                } else {
                    for (int part = 0; part < parts; part++) {
                        move(array, row + part, stride, line, part, parts, cols);
                    }
                    bulk(matrix.data(), matrix.byteOffset(i, j), line, 0, cols * parts, false);
                }
            }
        }
    }

    private static void move(double[] from, int fromAt, int fromStep, double[] to, int toAt, int toStep, int count) {
        for (int i = 0; i < count; i++) {
            to[toAt + i * toStep] = from[fromAt + i * fromStep];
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

    private static void bulk(MemorySegment data, long offset, double[] array, int at, int count, boolean reading) {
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
