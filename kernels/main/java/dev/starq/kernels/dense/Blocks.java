package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;

/** Cuts batches of one shape into matching blocks that fit L1, and groups the blocks into tasks. */
final class Blocks {

    static final int ELEMENTS = 1024;
    static final int PER_TASK = 64;

    /** With a row-major operand, blocks fill part of L2 instead, so that both directions move long runs. */
    private static final int TURNING_ROWS = 200;

    private static final int TURNING_ELEMENTS = TURNING_ROWS * 64;

    private final boolean flat;
    private final long rows;
    private final long cols;
    private final long height;
    private final long width;
    private final long down;
    private final long perMatrix;
    private final long count;

    Blocks(Batch... operands) {
        boolean packed = true, columnMajor = true;
        for (Batch operand : operands) {
            packed &= operand.isPacked();
            columnMajor &= operand.first().rowStride() == 1;
        }
        Batch shape = operands[0];
        flat = packed;
        rows = flat ? shape.rows() * shape.cols() * shape.count() : shape.rows();
        cols = flat ? 1 : shape.cols();
        height = Math.clamp(
                rows, 1, columnMajor ? ELEMENTS : Math.max(TURNING_ROWS, TURNING_ELEMENTS / Math.max(1, cols)));
        width = Math.clamp(cols, 1, (int) ((columnMajor ? ELEMENTS : TURNING_ELEMENTS) / height));
        down = Math.ceilDiv(rows, height);
        perMatrix = down * Math.ceilDiv(cols, width);
        count = flat ? perMatrix : perMatrix * shape.count();
    }

    long tasks() {
        return Math.ceilDiv(count, PER_TASK);
    }

    /** The most elements in one block. */
    int elements() {
        return (int) (height * width);
    }

    int countIn(long task) {
        return (int) Math.min(PER_TASK, count - task * PER_TASK);
    }

    /** The cost of a pass, which memory bounds, in the time of floating-point operations. */
    double flops() {
        return 16.0 * count * height * width;
    }

    Matrix of(Batch operand, long task, int block) {
        long index = task * PER_TASK + block, within = index % perMatrix;
        long row = within % down * height, col = within / down * width;
        return operand.get(index / perMatrix)
                .block(row, col, Math.min(height, rows - row), Math.min(width, cols - col));
    }
}
