package dev.starq.kernels.copy;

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

    private int reserve(Matrix matrix) {
        int height = (int) matrix.rows() * matrix.element().parts();
        if (narrow.length < height * matrix.cols()) {
            narrow = new float[height * (int) matrix.cols()];
        }
        return height;
    }
}
