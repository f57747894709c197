package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.simd.Simd;

/** Frobenius norms that neither overflow nor underflow before the result does. */
public final class Norms {

    private Norms() {}

    /** The norm of all entries; NaN or infinity if one of them is. */
    public static double of(Batch a, Workers workers) {
        Blocks blocks = new Blocks(a);
        double[] norms = new double[Math.toIntExact(blocks.tasks())];
        workers.reaching(a).run(norms.length, blocks.flops(), workspace -> {
            Simd simd = new Simd(workspace);
            Transfer transfer = new Transfer();
            Dense column = new Dense(a.element().parts());
            double[] partial = new double[Blocks.PER_TASK];
            return task -> {
                int count = blocks.countIn(task);
                for (int b = 0; b < count; b++) {
                    Matrix block = blocks.of(a, task, b);
                    column.reshape(block.rows() * block.cols(), 1);
                    transfer.read(block, column.data, 0, (int) block.rows() * column.parts);
                    partial[b] = of(simd, column);
                }
                norms[(int) task] = of(partial, 0, count);
            };
        });
        return of(norms, 0, norms.length);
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

    private static double of(Simd simd, Dense column) {
        double squares = column.squaredNorm(simd, 0);
        return Scaling.isSafe(squares) ? Math.sqrt(squares) : of(column.data, 0, column.length());
    }
}
