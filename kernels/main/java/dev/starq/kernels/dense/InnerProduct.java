package dev.starq.kernels.dense;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.gemm.DoubleDots;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.DoubleCopy;
import dev.starq.kernels.pack.Packed;
import dev.starq.kernels.pack.Transfer;

/** The sum of the products of all parts of two batches, in double precision: the real part of their inner product. */
public final class InnerProduct {

    private static final Workspace.Slot<InnerProduct> SLOT = new Workspace.Slot<>(InnerProduct::new);

    /** Columns of so many doubles repay the sums across lanes, and are read where they lie. */
    private static final int LONG_COLUMN = 16;

    /** A run of a multiple of this splits into four lines of whole vectors. */
    private static final int UNIT = DoubleDots.LINES * PAD;

    private final Transfer transfer;
    private final DoubleDots dots;
    private final WideDot wide;
    private final Packed left, right;
    private final DoubleCopy leftTail, rightTail;
    private final View x, y, lines, factors;

    private InnerProduct(Workspace workspace) {
        transfer = Transfer.of(workspace);
        dots = new DoubleDots(workspace);
        wide = new WideDot(workspace);
        left = new Packed(workspace, 0);
        right = new Packed(workspace, 0);
        leftTail = new DoubleCopy(workspace);
        rightTail = new DoubleCopy(workspace);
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
        boolean single = a.element().isSingle(), alike = a.isConjugated() == b.isConjugated();
        double sum = 0;
        if (!single
                && alike
                && !(a.isPacked() && b.isPacked())
                && a.hasContiguousColumns()
                && b.hasContiguousColumns()
                && a.rows() * a.parts() >= LONG_COLUMN) {
            for (long slice = 0; slice < a.count(); slice++) {
                sum += ofColumns(
                        lines.of(a).slice(slice).asReal(),
                        factors.of(b).slice(slice).asReal());
            }
            return sum;
        }
        long numbers = a.numbers(), whole = numbers - numbers % UNIT;
        View first = asRun(a, left, false), second = a.isSameAs(b) ? first : asRun(b, right, !alike);
        if (whole > 0) {
            lines.of(first).asReal().shaped(whole / DoubleDots.LINES, DoubleDots.LINES, 1);
            factors.of(second).asReal().shaped(lines.rows(), lines.cols(), 1);
            sum = single ? wide.of(lines, factors) : ofColumns(lines, factors);
        }
        double[] u =
                leftTail.read(lines.of(first).asReal().shaped(numbers, 1, 1).rows(whole, numbers));
        double[] v =
                rightTail.read(factors.of(second).asReal().shaped(numbers, 1, 1).rows(whole, numbers));
        double tail = 0;
        for (int i = 0; i < numbers - whole; i++) {
            tail += u[i] * v[i];
        }
        return sum + tail;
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

    private double ofColumns(View a, View b) {
        double[] sums = dots.of(a, b);
        double sum = 0;
        for (int line = 0; line < a.cols(); line++) {
            sum += sums[4 * line] + sums[4 * line + 1];
        }
        return sum;
    }
}
