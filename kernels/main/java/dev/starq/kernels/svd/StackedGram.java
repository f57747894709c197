package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** X' X for the stacked rows X of a batch, or its product with some vectors, in one pass and without a copy of X. */
final class StackedGram {

    /** Long enough to repay the sums across lanes, short enough for L2. */
    private static final int CHUNK_PARTS = 512;

    private static final int CHUNKS_PER_TASK = 4;

    /** A sample takes one chunk in so many, and needs at least {@link #MIN_SAMPLES} of them. */
    private static final int SAMPLING = 16;

    private static final int MIN_SAMPLES = 4;

    /** What one chunk of rows adds to a sum. */
    private interface Term {
        void add(Dense chunk, Dense sum);
    }

    private final Batch batch;
    private final int exponent;
    private final int parts;
    private final long rows;
    /** Tasks add their sums in order, so that the thread count does not change the rounding. */
    private volatile long turn;

    /** Prepares passes over 2^-exponent X. */
    StackedGram(Batch batch, int exponent) {
        this.batch = batch;
        this.exponent = exponent;
        parts = batch.element().parts();
        rows = batch.rows() * batch.count();
    }

    Dense compute(Workers workers) {
        double flops = (double) rows * batch.cols() * batch.cols() * parts * parts;
        Workload.GRAM_MATRICES.expectStage(flops, workers.threads());
        Dense total = sum(batch.cols(), true, false, flops, workers, simd -> {
            Products products = new Products(parts, simd);
            return (chunk, sum) -> products.addUpperGram(chunk.columns(), sum);
        });
        Products.mirror(total);
        return total;
    }

    boolean canSample() {
        return rows * parts >= (long) MIN_SAMPLES * SAMPLING * CHUNK_PARTS / 2;
    }

    /**
     * X' X B, and one more column whose first entry is the trace of X' X.
     *
     * @param sample whether X is only some of the rows
     */
    Dense multiply(Columns b, boolean sample, Workers workers) {
        double flops = 4.0 * rows * batch.cols() * b.count * parts * parts / (sample ? SAMPLING : 1);
        Workload.FACTORISATIONS.expectStage(flops, workers.threads());
        return sum(b.count + 1, false, sample, flops, workers, simd -> {
            Products products = new Products(parts, simd);
            Dense image = new Dense(parts);
            return (chunk, sum) -> {
                products.multiplyAdd(
                        chunk.columns(), b, image.reset(chunk.rows(), b.count).columns());
                products.addInnerProducts(chunk.columns(), image.columns(), sum.columns());
                sum.data[sum.at(b.count)] += Scaling.squaredNorm(simd, chunk.columns());
            };
        });
    }

    private Dense sum(
            long cols, boolean upper, boolean sample, double flops, Workers workers, Function<Simd, Term> terms) {
        turn = 0;
        Dense total = new Dense(parts).reset(batch.cols(), cols);
        // A product with few vectors is for long rows, and uses each chunk twice.
        int height = CHUNK_PARTS / parts / (upper ? 1 : 2);
        long step = (long) height * (sample ? SAMPLING : CHUNKS_PER_TASK), taken = sample ? height : step;
        workers.reaching(batch).run(Math.ceilDiv(rows, step), flops + 32.0 * rows * batch.cols(), workspace -> {
            Simd simd = new Simd(workspace);
            Term term = terms.apply(simd);
            RowChunks reader = new RowChunks(batch);
            Dense chunk = new Dense(parts), sum = new Dense(parts);
            return task -> {
                sum.reset(total.rows(), cols);
                for (long first = task * step; first < Math.min(rows, task * step + taken); first += height) {
                    int count = (int) Math.min(height, rows - first);
                    reader.read(first, count, chunk.reshape(count, batch.cols()), 0);
                    Scaling.shift(chunk.columns(), -exponent);
                    term.add(chunk, sum);
                }
                awaitTurn(task, workspace);
                for (int j = 0; j < cols; j++) {
                    int length = upper ? Simd.padded((j + 1) * parts) : sum.length();
                    simd.axpy(1, sum.data, sum.at(j), total.data, total.at(j), length);
                }
                turn = task + 1;
            };
        });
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
}
