package dev.starq.kernels.dense;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.gemm.DoubleLineDots;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;

/** The sum of the products of all parts of two batches, in double precision: the real part of their inner product. */
public final class InnerProduct {

    private static final Workspace.Slot<InnerProduct> SLOT = new Workspace.Slot<>(InnerProduct::new);

    /** Columns of so many numbers repay the sums across lanes, and are read where they lie. */
    private static final int LONG_COLUMN = 32;

    /** A run of a multiple of this splits into four lines of whole vectors. */
    private static final int UNIT = DoubleLineDots.LINES * PAD;

    private final Transfer transfer;
    private final DoubleLineDots dots;
    private final WideDot wide;
    private final View x, y, lines, factors;
    private final double[][] copies = {new double[0], new double[0]};

    private InnerProduct(Workspace workspace) {
        transfer = Transfer.of(workspace);
        dots = new DoubleLineDots(workspace);
        wide = new WideDot(workspace.gate());
        x = workspace.newView();
        y = workspace.newView();
        lines = workspace.newView();
        factors = workspace.newView();
    }

    static InnerProduct of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    public static double of(Batch a, Batch b, Workers workers) {
        Blocks blocks = Blocks.forReading(a, b);
        double[] sums = new double[blocks.tasks()];
        workers.reaching(a, b).run(sums.length, blocks.flops(), workspace -> {
            InnerProduct own = of(workspace);
            CompensatedSum sum = new CompensatedSum();
            return task -> {
                sum.clear();
                for (long block = blocks.first(task); block < blocks.first(task + 1); block++) {
                    sum.add(own.ofBlock(blocks.cut(own.x.of(a), block), blocks.cut(own.y.of(b), block), 1));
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

    /** The same for one block of each, with both multiplied by a factor. It uses up the views, which may be one. */
    double ofBlock(View left, View right, double factor) {
        boolean reachable = factor == 1
                && left.isConjugated() == right.isConjugated()
                && (!left.element().isSingle() || (left.isNative() && right.isNative()));
        long numbers = left.numbers();
        if (reachable && left.isPacked() && right.isPacked() && numbers % UNIT == 0) {
            return ofColumns(asLines(left, numbers), asLines(right, numbers));
        }
        if (reachable
                && left.hasContiguousColumns()
                && right.hasContiguousColumns()
                && left.rows() * left.parts() >= LONG_COLUMN
                && left.cols() > 1) {
            return ofColumns(left.asReal(), right.asReal());
        }
        View first = copy(left, 0, factor);
        return ofColumns(first, right == left ? first : copy(right, 1, factor));
    }

    /** Points a view at a copy in double precision, padded with zeros. */
    private View copy(View block, int place, double factor) {
        int numbers = (int) block.numbers(), padded = Math.ceilDiv(numbers, UNIT) * UNIT;
        if (copies[place].length < padded) {
            copies[place] = new double[padded];
        }
        double[] copy = copies[place];
        transfer.read(block, copy);
        Arrays.fill(copy, numbers, padded, 0);
        Dense.scale(copy, 0, factor == 1 ? 0 : numbers, 1, factor, 0);
        return asLines(block.on(copy, Element.FLOAT64, 0), padded);
    }

    private static View asLines(View run, long numbers) {
        return run.asReal().shaped(numbers / DoubleLineDots.LINES, DoubleLineDots.LINES, 1);
    }

    private double ofColumns(View left, View right) {
        double sum = 0;
        dots.start();
        for (long slice = 0; slice < left.count(); slice++) {
            for (long first = 0; first < left.cols(); first += DoubleLineDots.LINES) {
                long end = Math.min(left.cols(), first + DoubleLineDots.LINES);
                lines.of(left).slice(slice).columns(first, end);
                factors.of(right).slice(slice).columns(first, end);
                if (left.element().isSingle()) {
                    sum += wide.of(lines, factors);
                    continue;
                }
                dots.run(lines, factors);
                for (int line = 0; line < end - first; line++) {
                    sum += dots.sum(line);
                }
            }
        }
        return sum;
    }
}
