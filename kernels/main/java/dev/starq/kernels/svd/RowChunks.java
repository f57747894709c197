package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.dense.Dense;

/** The rows of a batch, stacked into one tall matrix and read a range at a time. */
final class RowChunks {

    private final Batch batch;
    private final Transfer transfer = new Transfer();

    RowChunks(Batch batch) {
        this.batch = batch.merged();
    }

    /** Copies {@code count} rows into a matrix, from its row {@code top} down. */
    void read(long first, int count, Dense into, int top) {
        for (int done = 0; done < count; ) {
            long matrix = (first + done) / batch.rows(), row = (first + done) % batch.rows();
            int rows = (int) Math.min(count - done, batch.rows() - row);
            transfer.read(
                    batch.get(matrix).block(row, 0, rows, batch.cols()),
                    into.data,
                    into.at(top + done, 0),
                    into.stride());
            done += rows;
        }
    }
}
