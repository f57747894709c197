package dev.starq.kernels.pack;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;

/** Cuts batches of one shape into matching blocks that fit L1, and groups the blocks into tasks. */
public final class Blocks {

    private static final int ELEMENTS = 2048;
    /** A task has at least so many elements, and there are at most so many tasks, so that their results take little room. */
    private static final int TASK_ELEMENTS = 1 << 16, MOST_TASKS = 64;

    /** If the operands differ in order, blocks fill part of L2 instead, so that each moves in long runs. */
    private static final int TURNING_ELEMENTS = 16 * 1024;

    private final boolean flat;
    private final long[] size;
    private final long[] extent = {1, 1, 1};
    private final long down;
    private final long across;
    private final long count;

    public Blocks(Batch... operands) {
        this(ELEMENTS, operands);
    }

    /** For operands that are only read, where they lie. Long runs keep the hardware prefetcher ahead. */
    public static Blocks forReading(Batch... operands) {
        boolean direct = true;
        for (Batch operand : operands) {
            direct &= operand.first().isDirect();
        }
        return new Blocks(direct ? TURNING_ELEMENTS : ELEMENTS, operands);
    }

    private Blocks(int elements, Batch[] operands) {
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
            extent[axis] = Math.max(extent[axis], Math.min(size[axis], extent[axis] * elements / elements()));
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

    public int tasks() {
        return (int) Math.min(MOST_TASKS, Math.ceilDiv(count, Math.ceilDiv(TASK_ELEMENTS, Math.max(1, elements()))));
    }

    /** The most elements in one block. */
    public int elements() {
        return (int) (extent[0] * extent[1] * extent[2]);
    }

    /** The first block of a task, and so the end of the task before it. */
    public long first(long task) {
        return count * task / tasks();
    }

    /** The cost of a pass, which memory bounds, in the time of floating-point operations. */
    public double flops() {
        return 16.0 * count * elements();
    }

    /** Cuts the view of a whole operand down to one block. */
    public View cut(View operand, long index) {
        if (flat) {
            return operand.shaped(size[0], 1, 1).rows(index * extent[0], Math.min(size[0], (index + 1) * extent[0]));
        }
        long row = index % down * extent[0],
                col = index / down % across * extent[1],
                slice = index / down / across * extent[2];
        return operand.rows(row, Math.min(size[0], row + extent[0]))
                .columns(col, Math.min(size[1], col + extent[1]))
                .slices(slice, Math.min(size[2], slice + extent[2]));
    }
}
