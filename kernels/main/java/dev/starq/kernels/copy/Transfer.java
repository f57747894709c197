package dev.starq.kernels.copy;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;

/** Moves a matrix of any element type to and from column-major doubles. An instance belongs to one thread. */
public final class Transfer {

    private final DoubleStrided doubles = new DoubleStrided();
    private final FloatStrided floats = new FloatStrided();
    private float[] narrow = new float[0];

    /** Positions in the array count parts, so a complex number takes two. */
    public void read(Matrix from, double[] to, int at, int stride) {
        if (!from.element().isSingle()) {
            doubles.read(from, to, at, stride);
            return;
        }
        int height = reserve(from);
        floats.read(from, narrow, 0, height);
        for (int j = 0; j < from.cols(); j++) {
            for (int i = 0; i < height; i++) {
                to[at + j * stride + i] = narrow[j * height + i];
            }
        }
    }

    public void write(double[] from, int at, int stride, Matrix to) {
        if (!to.element().isSingle()) {
            doubles.write(from, at, stride, to);
            return;
        }
        int height = reserve(to);
        for (int j = 0; j < to.cols(); j++) {
            for (int i = 0; i < height; i++) {
                narrow[j * height + i] = (float) from[at + j * stride + i];
            }
        }
        floats.write(narrow, 0, height, to);
    }

    /** Reads some matrices of a batch, one after the other and without gaps. */
    public void read(Batch from, long first, int count, double[] to) {
        copy(from, first, count, to, true);
    }

    public void write(double[] from, Batch to, long first, int count) {
        copy(to, first, count, from, false);
    }

    private void copy(Batch batch, long first, int count, double[] array, boolean reading) {
        Matrix head = batch.first();
        int height = (int) head.rows() * head.element().parts(), size = height * (int) head.cols();
        boolean packed = batch.isPacked();
        if (packed && !head.element().isSingle() && !head.conjugated()) {
            // No view is made here: with tiny matrices, that garbage can cost more than the arithmetic.
            long offset = head.byteOffset(0, first * head.cols());
            DoubleStrided.bulk(head.data(), offset, array, 0, size * count, reading);
            return;
        }
        if (packed) {
            long numbers = head.rows() * head.cols();
            Matrix run = new Matrix(
                    head.data(),
                    head.element(),
                    head.offset() + first * numbers,
                    count * numbers,
                    1,
                    1,
                    0,
                    head.conjugated());
            copy(run, array, 0, size * count, reading);
        } else if (batch.isInterleaved() && count > 1) {
            for (int j = 0; j < head.cols(); j++) {
                copy(batch.lateral(j).columns(first, count), array, j * height, size, reading);
            }
        } else {
            for (int slice = 0; slice < count; slice++) {
                copy(batch.get(first + slice), array, slice * size, height, reading);
            }
        }
    }

    private void copy(Matrix matrix, double[] array, int at, int stride, boolean reading) {
        if (reading) {
            read(matrix, array, at, stride);
        } else {
            write(array, at, stride, matrix);
        }
    }

    private int reserve(Matrix matrix) {
        int height = (int) matrix.rows() * matrix.element().parts();
        if (narrow.length < height * matrix.cols()) {
            narrow = new float[height * (int) matrix.cols()];
        }
        return height;
    }
}
