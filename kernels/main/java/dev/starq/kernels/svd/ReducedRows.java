package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.FacewiseQr;
import dev.starq.kernels.qr.Qr;
import java.io.Serializable;

/**
 * A matrix with the right singular vectors of a stack of rows X, and no more rows than columns: X itself, or R of X =
 * Q R. Unlike the Gram matrix it keeps the small singular values.
 */
public final class ReducedRows implements Serializable {

    private static final long serialVersionUID = 1;

    /** The rows folded into the triangular factor at a time, at least. */
    private static final int QR_ROWS = 512;

    final Dense matrix;

    private ReducedRows(Dense matrix) {
        this.matrix = matrix;
    }

    /** Reduces 2^-exponent X, on the calling thread. */
    public static ReducedRows of(Batch batch, int exponent) {
        int parts = batch.element().parts(), size = (int) batch.cols();
        long rows = batch.rows() * batch.count(), chunk = Math.max(QR_ROWS, size);
        ReducedRows reduced = new ReducedRows(new Dense(parts).reset(0, size));
        double flops = 4.0 * rows * size * size;
        FacewiseQr.WORKLOAD.expectStage(flops, 1);
        Workers.alone(flops, workspace -> {
            StackedGram reader = new StackedGram(batch, exponent);
            Qr qr = new Qr(parts, workspace);
            Dense more = new Dense(parts), stack = new Dense(parts);
            for (long first = 0; first < rows; first += chunk) {
                int count = (int) Math.min(chunk, rows - first);
                reduced.append(reader.read(first, count, more, workspace), stack, qr);
            }
        });
        return reduced;
    }

    /** Adds the rows of another stack with the same exponent to this one's. */
    public ReducedRows add(ReducedRows other) {
        Workers.alone(
                Math.pow(matrix.cols(), 3),
                workspace -> append(other.matrix, new Dense(matrix.parts), new Qr(matrix.parts, workspace)));
        return this;
    }

    private void append(Dense more, Dense stack, Qr qr) {
        stack.reset((long) matrix.rows() + more.rows(), matrix.cols());
        for (int j = 0; j < matrix.cols(); j++) {
            System.arraycopy(matrix.data, matrix.at(j), stack.data, stack.at(j), matrix.rows() * matrix.parts);
            System.arraycopy(more.data, more.at(j), stack.data, stack.at(matrix.rows(), j), more.rows() * more.parts);
        }
        if (stack.rows() <= stack.cols()) {
            matrix.copy(stack);
        } else {
            qr.factor(stack, stack.cols());
            Qr.upper(stack, matrix);
        }
    }
}
