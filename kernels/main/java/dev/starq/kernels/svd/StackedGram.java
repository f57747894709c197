package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Fibres;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** X' X for the stacked rows X of a batch, or its product with some vectors, in one pass and a chunk of rows at a time. */
final class StackedGram {

    /** The rows of a chunk: one chain of the product, and short enough for L2. */
    private static final int CHUNK = 256;

    private static final int CHUNKS_PER_TASK = 8;

    /** One thread's chunk, its product with the vectors, and the sum of its task. */
    private record Scratch(Dense chunk, Dense image, Dense sum) {
        Scratch(int parts) {
            this(new Dense(parts), new Dense(parts), new Dense(parts));
        }
    }

    private static final IntFunction<Workspace.Slot<Scratch>> SLOTS =
            Workspace.Slot.byParts((parts, _) -> new Scratch(parts));

    private final Batch batch;
    private final View stack;
    private final int exponent;
    private final int parts;
    private final long rows;

    /** Tasks add their sums in order, so that the thread count does not change the rounding. */
    private volatile long turn;

    /** Prepares passes over 2^-exponent X. */
    StackedGram(Batch batch, int exponent) {
        this.batch = batch;
        stack = Fibres.asRows(new View().of(batch), 1);
        this.exponent = exponent;
        parts = batch.element().parts();
        rows = batch.rows() * batch.count();
    }

    /** Computes the lower triangle of X' X. */
    Dense compute(Workers workers) {
        return sum(null, (double) rows * batch.cols() * batch.cols() * parts * parts, workers);
    }

    /** Computes X' X B, and one more column whose first entry is the trace of X' X. */
    Dense multiply(Dense b, Workers workers) {
        return sum(b, 4.0 * rows * batch.cols() * b.cols() * parts * parts, workers);
    }

    /** Gives a matrix so many rows of 2^-exponent X. */
    Dense read(long first, int count, Dense into, Workspace workspace) {
        Transfer transfer = Transfer.of(workspace);
        into.reshape(count, batch.cols());
        for (int done = 0, some; done < count; done += some) {
            long slice = (first + done) / stack.rows(), row = (first + done) % stack.rows();
            some = (int) Math.min(count - done, stack.rows() - row);
            transfer.read(transfer.view(stack).slice(slice).rows(row, row + some), into, done, 0);
        }
        Scaling.shift(into, -exponent);
        return into;
    }

    private Dense sum(@Nullable Dense b, double flops, Workers workers) {
        Gemm.WORKLOAD.expectStage(flops, workers.threads());
        turn = 0;
        Dense total = new Dense(parts).reset(batch.cols(), b == null ? batch.cols() : b.cols() + 1);
        int height = CHUNK / parts;
        long step = (long) height * CHUNKS_PER_TASK;
        workers.reaching(batch).run(Math.ceilDiv(rows, step), flops + 32.0 * rows * batch.cols(), workspace -> {
            double bytes = Double.BYTES * ((double) total.data.length + (double) CHUNK * batch.cols());
            Scratch own = workspace.scratch(SLOTS.apply(parts), bytes);
            return task -> {
                own.sum.reset(total.rows(), total.cols());
                for (long first = task * step; first < Math.min(rows, (task + 1) * step); first += height) {
                    addChunk(first, (int) Math.min(height, rows - first), own, b, workspace);
                }
                awaitTurn(task, workspace);
                Dense.add(1, own.sum.data, 0, total.data, 0, total.at(total.cols()));
                turn = task + 1;
            };
        });
        return total;
    }

    private void addChunk(long first, int count, Scratch own, @Nullable Dense b, Workspace workspace) {
        Gemm gemm = Gemm.of(workspace);
        View chunk = b == null && exponent == 0 && stack.count() == 1
                ? gemm.b(stack).rows(first, first + count)
                : gemm.b(read(first, count, own.chunk, workspace));
        if (b == null) {
            gemm.triangle(Part.LOWER, gemm.a(own.chunk).of(chunk).adjoint(), chunk, true, gemm.c(own.sum));
            return;
        }
        gemm.multiply(gemm.a(own.chunk), gemm.b(b), gemm.c(own.image.reshape(own.chunk.rows(), b.cols())));
        gemm.add(
                1,
                gemm.a(own.chunk).adjoint(),
                gemm.b(own.image),
                gemm.c(own.sum).columns(0, b.cols()));
        own.sum.data[own.sum.at(b.cols())] += Dot.squaredNorm(workspace.gate(), own.chunk, 0, own.chunk.cols());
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
