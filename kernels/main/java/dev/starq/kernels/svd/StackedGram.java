package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import java.util.concurrent.locks.LockSupport;

/** X' X for the stacked rows X of a batch, in one pass and without a copy of X. */
final class StackedGram {

    /** Long enough to repay the sums across lanes, short enough for L2. */
    private static final int CHUNK_PARTS = 512;

    private static final int CHUNKS_PER_TASK = 4;

    private final Batch batch;
    private final int exponent;
    private final int parts;
    private final int chunk;
    private final long rows;
    private final Dense total;
    /** Tasks add their sums in order, so that the thread count does not change the rounding. */
    private volatile long turn;

    /** Prepares the Gram matrix of 2^-exponent X. */
    StackedGram(Batch batch, int exponent) {
        this.batch = batch;
        this.exponent = exponent;
        parts = batch.element().parts();
        chunk = CHUNK_PARTS / parts;
        rows = batch.rows() * batch.count();
        total = new Dense(parts).reset(batch.cols(), batch.cols());
    }

    Dense compute(Workers workers) {
        long step = (long) chunk * CHUNKS_PER_TASK;
        Workload.GRAM_MATRICES.expectStage(
                (double) rows * total.cols() * total.cols() * parts * parts, workers.threads());
        workers.reaching(batch)
                .run(Math.ceilDiv(rows, step), (double) rows * total.cols() * (total.cols() + 32), workspace -> {
                    Simd simd = new Simd(workspace);
                    Products products = new Products(simd);
                    RowChunks reader = new RowChunks(batch);
                    Dense block = new Dense(parts), sum = new Dense(parts);
                    return task -> {
                        sum.reset(total.cols(), total.cols());
                        for (long first = task * step; first < Math.min(rows, (task + 1) * step); first += chunk) {
                            int count = (int) Math.min(chunk, rows - first);
                            reader.read(first, count, block.reshape(count, total.cols()), 0);
                            Scaling.shift(block, -exponent);
                            products.addUpperGram(block, sum);
                        }
                        awaitTurn(task, workspace);
                        addUpper(simd, sum, total);
                        turn = task + 1;
                    };
                });
        Products.mirror(total);
        return total;
    }

    private void awaitTurn(long task, Workspace workspace) {
        for (int spins = 0; turn != task; spins++) {
            workspace.checkpoint();
            // The task before is nearly done, unless its thread has lost its core.
            if (spins < 10_000) {
                Thread.onSpinWait();
            } else {
                LockSupport.parkNanos(50_000);
            }
        }
    }

    private static void addUpper(Simd simd, Dense term, Dense sum) {
        for (int j = 0; j < sum.cols(); j++) {
            simd.axpy(1, term.data, term.at(j), sum.data, sum.at(j), Simd.padded((j + 1) * sum.parts));
        }
    }
}
