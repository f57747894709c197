package dev.starq.kernels.pack;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.LongConsumer;

/** Cuts batches of one shape into matching blocks that fit the cache, and groups the blocks into tasks. */
public final class Blocks {

    /** A block has at most so many elements, which leaves long runs even if the operands differ in order. */
    private static final int ELEMENTS = 8192;

    /** A task has at least so many elements, and there are at most so many tasks, so that their results take little room. */
    private static final int TASK_ELEMENTS = 1 << 16, MOST_TASKS = 64;

    private final Batch[] operands;
    private final boolean flat;
    private final long[] size, extent;
    private final long down, across, count;

    public Blocks(Batch... operands) {
        boolean packed = true;
        for (Batch operand : operands) {
            packed &= operand.isPacked();
        }
        Batch shape = operands[0];
        this.operands = operands;
        flat = packed;
        size = flat
                ? new long[] {shape.rows() * shape.cols() * shape.count(), 1, 1}
                : new long[] {shape.rows(), shape.cols(), shape.count()};
        extent = new long[] {Math.clamp(size[0], 1, ELEMENTS), Math.max(1, size[1]), Math.max(1, size[2])};
        Box.Side[] sides = new Box.Side[flat ? 0 : operands.length];
        Arrays.setAll(sides, i -> new Box.Side().set(new View().of(operands[i])).sort(size));
        while (extent[0] * extent[1] * extent[2] > ELEMENTS) {
            Box.halve(extent, sides);
        }
        down = Math.ceilDiv(size[0], extent[0]);
        across = Math.ceilDiv(size[1], extent[1]);
        count = down * across * Math.ceilDiv(size[2], extent[2]);
    }

    /** Runs a step on every block. Each thread gets its step from the function. */
    public void forEach(Workers workers, Function<Workspace, LongConsumer> steps) {
        workers.reaching(operands).run(tasks(), flops(), workspace -> {
            LongConsumer step = steps.apply(workspace);
            return task -> {
                for (long block = first(task), end = first(task + 1); block < end; block++) {
                    workspace.checkpoint();
                    step.accept(block);
                }
            };
        });
    }

    public int tasks() {
        return (int) Math.min(MOST_TASKS, Math.ceilDiv(count, Math.ceilDiv(TASK_ELEMENTS, Math.max(1, elements()))));
    }

    /** Returns the most elements in one block. */
    public int elements() {
        return (int) (extent[0] * extent[1] * extent[2]);
    }

    /** Returns the first block of a task, which is also the end of the task before it. */
    public long first(long task) {
        return count * task / tasks();
    }

    /** Returns the cost of a pass, which memory bounds, in the time of floating-point operations. */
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
