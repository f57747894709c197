package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.Blocks;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.simd.Simd;

/** Frobenius norms that neither overflow nor underflow before the result does. */
public final class Norms {

    private final Simd simd;
    private final Transfer transfer = new Transfer();
    private final Dense column;
    private final double[] partial = new double[Blocks.PER_TASK];

    private Norms(Batch a, Workspace workspace) {
        simd = new Simd(workspace);
        column = new Dense(a.element().parts());
    }

    /** The norm of all entries; NaN or infinity if one of them is. */
    public static double of(Batch a, Workers workers) {
        Blocks blocks = new Blocks(a);
        double[] norms = new double[Math.toIntExact(blocks.tasks())];
        workers.reaching(a).run(norms.length, blocks.flops(), workspace -> {
            Norms scratch = new Norms(a, workspace);
            return task -> norms[(int) task] = scratch.ofTask(blocks, a, task);
        });
        return of(norms, 0, norms.length);
    }

    /** The norm of each matrix. */
    public static double[] ofEach(Batch a, Workers workers) {
        if (a.first().rowStride() != 1 && a.first().colStride() == 1) {
            return ofEach(a.transpose(), workers);
        }
        double[] norms = new double[Math.toIntExact(a.count())];
        Blocks blocks = new Blocks(Batch.of(a.first()));
        long group = Math.ceilDiv((long) Blocks.ELEMENTS * Blocks.PER_TASK, a.rows() * a.cols());
        workers.reaching(a).run(Math.ceilDiv(norms.length, group), blocks.flops() * a.count(), workspace -> {
            Norms scratch = new Norms(a, workspace);
            double[] tasks = new double[Math.toIntExact(blocks.tasks())];
            return some -> {
                for (long k = some * group; k < Math.min(norms.length, (some + 1) * group); k++) {
                    for (int task = 0; task < tasks.length; task++) {
                        tasks[task] = scratch.ofTask(blocks, Batch.of(a.get(k)), task);
                    }
                    norms[(int) k] = of(tasks, 0, tasks.length);
                }
            };
        });
        return norms;
    }

    private double ofTask(Blocks blocks, Batch a, long task) {
        int count = blocks.countIn(task);
        for (int b = 0; b < count; b++) {
            Batch block = blocks.of(a, task, b);
            transfer.read(block, column.reshape(block.rows() * block.cols() * block.count(), 1).data);
            double squares = column.squaredNorm(simd, 0);
            partial[b] = Scaling.isSafe(squares) ? Math.sqrt(squares) : of(column.data, 0, column.length());
        }
        return of(partial, 0, count);
    }

    /** The norm of a range of an array, with compensated summation. */
    public static double of(double[] values, int from, int to) {
        double largest = 0;
        for (int i = from; i < to; i++) {
            largest = Math.max(largest, Math.abs(values[i]));
        }
        if (largest == 0 || !Double.isFinite(largest)) {
            return largest;
        }
        double scale = Math.scalb(1.0, -Math.getExponent(largest)), sum = 0, lost = 0;
        for (int i = from; i < to; i++) {
            double term = values[i] * scale * (values[i] * scale) - lost, next = sum + term;
            lost = next - sum - term;
            sum = next;
        }
        return Math.sqrt(sum) / scale;
    }
}
