package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.Transfer;
import java.lang.foreign.MemorySegment;
import java.util.List;

/**
 * Multiplies slices that are interleaved in memory, as those of a row-major tensor are, through packed copies. It copies
 * all slices of a task at once, so that every cache line is read once and used whole.
 */
final class Regrouping implements Multiplier {

    /** The copies of a task take about so many numbers at most, and stay in the last cache. */
    private static final int CAPACITY = 1 << 20;

    private static final int MAX_SLICES = 32;

    /** The copies pass through L1 in pieces of so many numbers. */
    private static final int PIECE = 4096;

    private final Multiplier packed;
    private final Workspace workspace;
    private final Transfer transfer = new Transfer();
    private final MemorySegment[] memory = {MemorySegment.NULL, MemorySegment.NULL, MemorySegment.NULL};
    private final double[] piece = new double[PIECE];

    Regrouping(Multiplier packed, Workspace workspace) {
        this.packed = packed;
        this.workspace = workspace;
    }

    /** How many slices a task should have; 0 if no operand is interleaved, or the slices are too large for it to matter. */
    static long slicesPerTask(Batch a, Batch b, Batch c) {
        double numbers = 0;
        for (Batch operand : List.of(a, b, c)) {
            numbers += operand.isInterleaved()
                    ? (double) operand.rows() * operand.cols() * c.element().parts()
                    : 0;
        }
        return numbers == 0 || 4 * numbers > CAPACITY ? 0 : Math.min(MAX_SLICES, (long) (CAPACITY / numbers) & -4);
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        Batch left = standIn(a, 0), right = standIn(b, 1), out = standIn(c, 2);
        copy(a, left);
        copy(b, right);
        packed.multiply(left, right, out);
        copy(out, c);
    }

    private Batch standIn(Batch operand, int place) {
        if (!operand.isInterleaved()) {
            return operand;
        }
        long size = operand.rows() * operand.cols(),
                bytes = size * operand.count() * operand.element().bytes();
        if (memory[place].byteSize() < bytes) {
            memory[place] = workspace.allocate(bytes);
        }
        return new Batch(
                Matrix.columnMajor(memory[place], operand.element(), operand.rows(), operand.cols()),
                operand.count(),
                size);
    }

    private void copy(Batch from, Batch to) {
        if (!from.isInterleaved() && !to.isInterleaved()) {
            return;
        }
        int parts = to.element().parts(),
                count = (int) to.count(),
                step = Math.max(1, PIECE / parts / Math.min(count, MAX_SLICES));
        for (long j = 0; j < to.cols(); j++) {
            for (int first = 0; first < count; first += MAX_SLICES) {
                for (long i = 0; i < to.rows(); i += step) {
                    int rows = (int) Math.min(step, to.rows() - i), some = Math.min(MAX_SLICES, count - first);
                    transfer.read(from.lateral(j).block(i, first, rows, some), piece, 0, rows * parts);
                    transfer.write(piece, 0, rows * parts, to.lateral(j).block(i, first, rows, some));
                }
            }
        }
    }
}
