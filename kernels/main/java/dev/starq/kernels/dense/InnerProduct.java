package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Packed;
import dev.starq.kernels.pack.Transfer;

/** The sum of the products of all parts of two batches, in double precision: the real part of their inner product. */
public final class InnerProduct {

    private static final Workspace.Slot<InnerProduct> SLOT = new Workspace.Slot<>(InnerProduct::new);

    private final Transfer transfer;

    private final RunDot dot;
    private final Packed left, right;
    private final View x, y, lines, factors;

    private InnerProduct(Workspace workspace) {
        transfer = Transfer.of(workspace);

        dot = new RunDot(workspace);
        left = new Packed(workspace, 0);
        right = new Packed(workspace, 0);
        x = workspace.newView();
        y = workspace.newView();
        lines = workspace.newView();
        factors = workspace.newView();
    }

    static InnerProduct of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    public static double of(Batch a, Batch b, Workers workers) {
        Blocks blocks = new Blocks(a, b);
        double[] sums = new double[blocks.tasks()];
        workers.reaching(a, b).run(sums.length, blocks.flops(), workspace -> {
            InnerProduct own = of(workspace);
            CompensatedSum sum = new CompensatedSum();
            return task -> {
                sum.clear();
                for (long block = blocks.first(task); block < blocks.first(task + 1); block++) {
                    sum.add(own.ofBlock(blocks.cut(own.x.of(a), block), blocks.cut(own.y.of(b), block)));
                }
                sums[(int) task] = sum.value();
            };
        });
        CompensatedSum total = new CompensatedSum();
        for (double sum : sums) {
            total.add(sum);
        }
        return total.value();
    }

    /** The inner product of two blocks that fit the cache. */
    double ofBlock(View a, View b) {
        View first = asRun(a, left, false),
                second = a.isSameAs(b) ? first : asRun(b, right, a.isConjugated() != b.isConjugated());
        return dot.of(
                lines.of(first).asReal().shaped(a.numbers(), 1, 1),
                factors.of(second).asReal().shaped(a.numbers(), 1, 1));
    }

    /** Returns the block or a copy of it, as one run of native memory. */
    private View asRun(View block, Packed scratch, boolean conjugating) {
        if (block.isNative() && block.isPacked() && !conjugating) {
            return block;
        }
        View copy = scratch.reserve(block, block.element(), block.numbers()).conjugateIf(conjugating);
        transfer.copy(block, copy);
        return copy;
    }
}
