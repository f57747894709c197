package dev.starq.kernels.copy;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;

/** Moves matrices of any element type to and from column-major doubles. An instance belongs to one thread. */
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
        int length = reserve(from, 1),
                height = (int) from.rows() * from.element().parts();
        floats.read(from, narrow, 0, height);
        for (int done = 0, run = stride == height ? length : height; done < length; done += run, at += stride) {
            widen(narrow, done, to, at, run);
        }
    }

    public void write(double[] from, int at, int stride, Matrix to) {
        if (!to.element().isSingle()) {
            doubles.write(from, at, stride, to);
            return;
        }
        int length = reserve(to, 1), height = (int) to.rows() * to.element().parts();
        for (int done = 0, run = stride == height ? length : height; done < length; done += run, at += stride) {
            round(from, at, narrow, done, run);
        }
        floats.write(narrow, 0, height, to);
    }

    /** Reads some matrices of a batch, one after the other and without gaps. */
    public void read(Batch from, long first, int count, double[] to) {
        if (!from.element().isSingle()) {
            doubles.copy(from, first, count, to, true);
            return;
        }
        int length = reserve(from.first(), count);
        floats.copy(from, first, count, narrow, true);
        widen(narrow, 0, to, 0, length);
    }

    public void write(double[] from, Batch to, long first, int count) {
        if (!to.element().isSingle()) {
            doubles.copy(to, first, count, from, false);
            return;
        }
        int length = reserve(to.first(), count);
        round(from, 0, narrow, 0, length);
        floats.copy(to, first, count, narrow, false);
    }

    /** Reads a whole batch in the same way, and returns how many numbers that is. */
    public int read(Batch from, double[] to) {
        read(from, 0, (int) from.count(), to);
        return (int) (from.rows() * from.cols() * from.count()) * from.element().parts();
    }

    public void write(double[] from, Batch to) {
        write(from, to, 0, (int) to.count());
    }

    /** Between batches of one shape and type that do not overlap. */
    public void copy(Batch from, Batch to) {
        if (from.element().isSingle()) {
            floats.copy(from, to);
        } else {
            doubles.copy(from, to);
        }
    }

    private static void widen(float[] from, int at, double[] to, int toAt, int count) {
        for (int i = 0; i < count; i++) {
            to[toAt + i] = from[at + i];
        }
    }

    private static void round(double[] from, int at, float[] to, int toAt, int count) {
        for (int i = 0; i < count; i++) {
            to[toAt + i] = (float) from[at + i];
        }
    }

    private int reserve(Matrix matrix, int count) {
        int length = (int) (matrix.rows() * matrix.cols()) * matrix.element().parts() * count;
        if (narrow.length < length) {
            narrow = new float[length];
        }
        return length;
    }
}
