package dev.starq.kernels.copy;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Copies between strided matrices and column-major array storage, with bulk copies wherever they lie closely enough.
 *
 * <p>Bulk copies run at full speed on every kind of segment, even in the interpreter. Array positions count parts.
 */
public final class DoubleStrided {

    /** A shorter run is not worth a bulk copy of its own, if it can share one with its neighbours. */
    private static final int SHORT_RUN = 12;

    private @Nullable Box box;
    private @Nullable DoubleTiledCopy tiled;
    private double[] block = new double[0];

    public void read(Matrix from, double[] to, int at, int stride) {
        copy(from, 0, 1, 0, to, at, stride, true);
    }

    public void write(double[] from, int at, int stride, Matrix to) {
        copy(to, 0, 1, 0, from, at, stride, false);
    }

    /** Moves some matrices of a batch to or from the start of an array, where they have no gaps. */
    public void copy(Batch batch, long first, int count, double[] array, boolean reading) {
        // No view is made here: with tiny matrices, that garbage can cost more than the arithmetic.
        copy(
                batch.first(),
                first,
                count,
                batch.stride(),
                array,
                0,
                (int) batch.rows() * batch.element().parts(),
                reading);
    }

    /** Between batches of one type that do not overlap. */
    void copy(Batch from, Batch to) {
        boolean plain = from.first().conjugated() == to.first().conjugated();
        long bytes = from.rows() * from.element().bytes();
        if (plain && from.isPacked() && to.isPacked()) {
            copyRuns(from, to, 1, 1, bytes * from.cols() * from.count());
        } else if (plain && from.first().rowStride() == 1 && to.first().rowStride() == 1 && bytes >= Box.LONG_RUN) {
            // The inner loop takes the axis that is nearer in memory.
            if (from.isInterleaved() || to.isInterleaved()) {
                copyRuns(from.laterals(), to.laterals(), from.cols(), from.count(), bytes);
            } else {
                copyRuns(from, to, from.count(), from.cols(), bytes);
            }
        } else {
            Blocks blocks = new Blocks(from, to);
            int length = blocks.elements() * from.element().parts();
            block = block.length < length ? new double[length] : block;
            for (long index = 0; index < blocks.count(); index++) {
                Batch source = blocks.of(from, index);
                copy(source, 0, (int) source.count(), block, true);
                copy(blocks.of(to, index), 0, (int) source.count(), block, false);
            }
        }
    }

    private static void copyRuns(Batch from, Batch to, long count, long cols, long bytes) {
        Matrix source = from.first(), target = to.first();
        long unit = from.element().bytes(), step = source.colBytes(), toStep = target.colBytes();
        for (long slice = 0; slice < count; slice++) {
            long at = source.byteOffset(0, 0) + slice * from.stride() * unit,
                    toAt = target.byteOffset(0, 0) + slice * to.stride() * unit;
            for (long j = 0; j < cols; j++, at += step, toAt += toStep) {
                MemorySegment.copy(source.data(), at, target.data(), toAt, bytes);
            }
        }
    }

    private void copy(
            Matrix head, long first, int count, long distance, double[] array, int at, int stride, boolean reading) {
        int height = (int) head.rows() * head.element().parts(), cols = (int) head.cols();
        long offset = head.byteOffset(0, 0) + first * distance * head.element().bytes();
        if (head.conjugated() && !reading) {
            conjugate(array, at, stride, height, cols * count);
        }
        if (head.isPacked() && stride == height && (count == 1 || distance == head.rows() * cols)) {
            bulk(head.data(), offset, array, at, height * cols * count, reading);
        } else if (head.rowStride() == 1 && count == 1 && (height >= SHORT_RUN || cols < SHORT_RUN)) {
            for (int j = 0; j < cols; j++, offset += head.colBytes()) {
                bulk(head.data(), offset, array, at + j * stride, height, reading);
            }
        } else if (height > 0 && cols > 0 && count > 0) {
            box = box == null ? new Box() : box;
            box.set(head, count, distance, stride, stride * cols);
            copy(box, head.data(), offset, array, at, reading);
        }
        if (head.conjugated()) {
            conjugate(array, at, stride, height, cols * count);
        }
    }

    private void copy(Box plan, MemorySegment data, long offset, double[] array, int at, boolean reading) {
        int run = plan.size[0] * plan.parts;
        if (!plan.isStraight() || run < SHORT_RUN) {
            tiled = tiled == null ? new DoubleTiledCopy(plan) : tiled;
            tiled.copy(data, offset, array, at, reading);
            return;
        }
        for (int k = 0; k < plan.size[2]; k++) {
            for (int j = 0; j < plan.size[1]; j++) {
                long from = offset + Double.BYTES * (j * plan.step[1] + k * plan.step[2]);
                bulk(data, from, array, at + j * plan.arrayStep[1] + k * plan.arrayStep[2], run, reading);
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

    private static void conjugate(double[] array, int at, int stride, int height, int cols) {
        for (int j = 0; j < cols; j++) {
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
