package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.SimdSource;

/** Frobenius norms that neither overflow nor underflow before the result does. */
public final class Norms {

    /** A block this large is summed from L1. */
    private static final int BLOCK = 2048;

    private static final int BLOCKS_PER_TASK = 32;

    private Norms() {}

    /** The norm of all entries; NaN or infinity if one of them is. */
    public static double of(Batch batch, Workers workers) {
        Batch a = batch.isPacked() ? Batch.of(flat(batch)) : batch;
        long height = Math.min(BLOCK, a.rows()), width = Math.min(BLOCK / height, a.cols());
        long down = Math.ceilDiv(a.rows(), height), perMatrix = down * Math.ceilDiv(a.cols(), width);
        long blocks = perMatrix * a.count();
        double[] norms = new double[Math.toIntExact(Math.ceilDiv(blocks, BLOCKS_PER_TASK))];
        workers.reaching(a).run(norms.length, 16.0 * blocks * height * width, workspace -> {
            SimdSource source = new SimdSource(workspace);
            Transfer transfer = new Transfer();
            Dense block = new Dense(a.element().parts());
            double[] parts = new double[BLOCKS_PER_TASK];
            return task -> {
                int count = (int) Math.min(BLOCKS_PER_TASK, blocks - task * BLOCKS_PER_TASK);
                for (int b = 0; b < count; b++) {
                    long index = task * BLOCKS_PER_TASK + b;
                    long row = index % perMatrix % down * height, col = index % perMatrix / down * width;
                    long rows = Math.min(height, a.rows() - row), cols = Math.min(width, a.cols() - col);
                    block.reshape(rows * cols, 1);
                    transfer.read(
                            a.get(index / perMatrix).block(row, col, rows, cols),
                            block.data,
                            0,
                            (int) rows * block.parts);
                    parts[b] = of(source.get(), block);
                }
                norms[(int) task] = of(parts, 0, count);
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

    private static Matrix flat(Batch packed) {
        return packed.first().block(0, 0, packed.rows() * packed.cols() * packed.count(), 1);
    }
}
