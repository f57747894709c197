package dev.starq.kernels.copy;

import dev.starq.kernels.Batch;

/** Cuts batches of one shape into matching blocks that fit L1, and groups the blocks into tasks. */
public final class Blocks {

    public static final int ELEMENTS = 1024;
    public static final int PER_TASK = 64;

    /** If the operands differ in order, blocks fill part of L2 instead, so that each moves in long runs. */
    private static final int TURNING_ELEMENTS = 16 * 1024;

    private final boolean flat;
    private final long[] size;
    private final long[] extent = {1, 1, 1};
    private final long down;
    private final long across;
    private final long count;

    public Blocks(Batch... operands) {
        boolean packed = true;
        for (Batch operand : operands) {
            packed &= operand.isPacked();
        }
        Batch shape = operands[0];
        flat = packed;
        size = flat
                ? new long[] {shape.rows() * shape.cols() * shape.count(), 1, 1}
                : new long[] {shape.rows(), shape.cols(), shape.count()};
        for (int i = 0; !flat && i < operands.length; i++) {
            fitRuns(operands[i]);
        }
        while (elements() > TURNING_ELEMENTS) {
            int longest = extent[0] > extent[1] && extent[0] > extent[2] ? 0 : extent[1] > extent[2] ? 1 : 2;
            extent[longest] = Math.ceilDiv(extent[longest], 2);
        }
        for (int axis = 0; axis < 3; axis++) {
            extent[axis] = Math.max(extent[axis], Math.min(size[axis], extent[axis] * ELEMENTS / elements()));
        }
        down = Math.ceilDiv(size[0], extent[0]);
        across = Math.ceilDiv(size[1], extent[1]);
        count = down * across * Math.ceilDiv(size[2], extent[2]);
    }

    /** Extends the block along the memory of an operand until it holds a long run of it. */
    private void fitRuns(Batch operand) {
        long[] ranks = {
            Box.rank(size[0], operand.first().rowStride()),
            Box.rank(size[1], operand.first().colStride()),
            Box.rank(size[2], operand.stride())
        };
        long run = 1;
        for (int round = 0; round < 3 && run < Box.LONG_RUN; round++) {
            int axis = ranks[0] <= ranks[1] && ranks[0] <= ranks[2] ? 0 : ranks[1] <= ranks[2] ? 1 : 2;
            long pieces = Math.max(1, size[axis] / Math.ceilDiv(Box.LONG_RUN, run)),
                    wanted = Math.max(1, Math.ceilDiv(size[axis], pieces));
            extent[axis] = Math.max(extent[axis], ranks[axis] == Long.MAX_VALUE ? 1 : wanted);
            run *= wanted;
            ranks[axis] = Long.MAX_VALUE;
        }
    }

    long count() {
        return count;
    }

    public long tasks() {
        return Math.ceilDiv(count, PER_TASK);
    }

    /** The most elements in one block. */
    public int elements() {
        return (int) (extent[0] * extent[1] * extent[2]);
    }

    public int countIn(long task) {
        return (int) Math.min(PER_TASK, count - task * PER_TASK);
    }

    /** The cost of a pass, which memory bounds, in the time of floating-point operations. */
    public double flops() {
        return 16.0 * count * elements();
    }

    public Batch of(Batch operand, long task, int block) {
        return of(operand, task * PER_TASK + block);
    }

    Batch of(Batch operand, long index) {
        if (flat) {
            return Batch.of(operand.first()
                    .block(index * extent[0], 0, Math.min(extent[0], size[0] - index * extent[0]), 1));
        }
        long row = index % down * extent[0],
                col = index / down % across * extent[1],
                slice = index / down / across * extent[2];
        return new Batch(
                operand.get(slice)
                        .block(row, col, Math.min(extent[0], size[0] - row), Math.min(extent[1], size[1] - col)),
                Math.min(extent[2], size[2] - slice),
                operand.stride());
    }
}
