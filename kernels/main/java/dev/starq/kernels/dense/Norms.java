package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.gemm.DoubleDots;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.DoubleCopy;
import dev.starq.kernels.pack.Packed;
import dev.starq.kernels.pack.Transfer;

/** Inner products in double precision, and Frobenius norms that neither overflow nor underflow before the result does. */
public final class Norms {

    public static final Workload WORKLOAD = Workload.of(InnerProduct.KERNEL, InnerProduct.WIDENING);

    private static final Workspace.Slot<Norms> SLOT = new Workspace.Slot<>(Norms::new);

    /** A block whose squares are too large is divided by this, and one whose squares are too small is multiplied. */
    private static final double RESCALING = 0x1p600;

    private final Transfer transfer;
    private final InnerProduct product;
    private final DoubleDots dots;
    private final Packed left, right;
    private final DoubleCopy first;
    private final View x, y, lines, factors;
    private final Sum small = new Sum(), medium = new Sum(), large = new Sum();

    /** Kahan's sum, whose rounding error does not grow with the number of terms. */
    private static final class Sum {
        double value, lost;

        void add(double term) {
            double corrected = term - lost, next = value + corrected;
            lost = Double.isFinite(next) ? next - value - corrected : 0;
            value = next;
        }

        /** Returns the sum, and starts a new one. */
        double take() {
            double sum = value;
            value = lost = 0;
            return sum;
        }
    }

    private Norms(Workspace workspace) {
        transfer = Transfer.of(workspace);
        product = new InnerProduct(workspace);
        dots = new DoubleDots(workspace);
        left = new Packed(workspace, 0);
        right = new Packed(workspace, 0);
        first = new DoubleCopy(workspace);

        x = workspace.newView();
        y = workspace.newView();
        lines = workspace.newView();
        factors = workspace.newView();
    }

    /** Returns the sum of the products of all parts of two batches: the real part of their inner product. */
    public static double innerProduct(Batch a, Batch b, Workers workers) {
        Blocks blocks = new Blocks(a, b);
        double[] sums = new double[blocks.tasks()];
        workers.reaching(a, b).run(sums.length, blocks.flops(), workspace -> task -> {
            Norms own = workspace.scratch(SLOT).cleared();
            for (long block = blocks.first(task); block < blocks.first(task + 1); block++) {
                own.medium.add(own.dot(blocks.cut(own.x.of(a), block), blocks.cut(own.y.of(b), block)));
            }
            sums[(int) task] = own.medium.take();
        });
        Sum total = new Sum();
        for (double sum : sums) {
            total.add(sum);
        }
        return total.value;
    }

    /** Returns the norm of all entries; NaN or infinity if one of them is. */
    public static double of(Batch a, Workers workers) {
        Blocks blocks = new Blocks(a);
        double[] norms = new double[blocks.tasks()];
        workers.reaching(a)
                .run(
                        norms.length,
                        blocks.flops(),
                        workspace -> task -> norms[(int) task] = workspace
                                .scratch(SLOT)
                                .ofBlocks(blocks, a, 0, blocks.first(task), blocks.first(task + 1)));
        return norms.length == 1 ? norms[0] : of(norms, 0, norms.length);
    }

    /** Returns the norm of each matrix. */
    public static double[] ofEach(Batch a, Workers workers) {
        if (a.rowStride() != 1 && a.colStride() == 1) {
            return ofEach(a.transpose(), workers);
        }
        double[] norms = new double[Math.toIntExact(a.count())];
        Blocks blocks = new Blocks(a.slice(0));
        long group = Math.ceilDiv(1 << 16, a.rows() * a.cols());
        workers.reaching(a).run(Math.ceilDiv(norms.length, group), blocks.flops() * a.count(), workspace -> some -> {
            Norms own = workspace.scratch(SLOT);
            for (long k = some * group; k < Math.min(norms.length, (some + 1) * group); k++) {
                norms[(int) k] = own.ofBlocks(blocks, a, k, 0, blocks.first(blocks.tasks()));
            }
        });
        return norms;
    }

    /** Returns the norm of a range of an array. */
    public static double of(double[] values, int from, int to) {
        double largest = 0;
        for (int i = from; i < to; i++) {
            largest = Math.max(largest, Math.abs(values[i]));
        }
        if (largest == 0 || !Double.isFinite(largest)) {
            return largest;
        }
        double scale = Math.scalb(1.0, -Math.getExponent(largest));
        Sum sum = new Sum();
        for (int i = from; i < to; i++) {
            sum.add(values[i] * scale * (values[i] * scale));
        }
        return Math.sqrt(sum.value) / scale;
    }

    /** An interrupted call may have left terms in the sums. */
    private Norms cleared() {
        var _ = small.take() + medium.take() + large.take();
        return this;
    }

    /** Returns the norm of some blocks of a batch, whose slices are counted from {@code slice} on. */
    private double ofBlocks(Blocks blocks, Batch a, long slice, long from, long to) {
        cleared();
        for (long block = from; block < to; block++) {
            double squares = dot(blocks.cut(x.of(a).slices(slice, a.count()), block), x);
            if (Scaling.isSafe(squares)) {
                medium.add(squares);
            } else {
                int numbers = (int) x.numbers();
                double[] copy = first.read(x);
                Dense.scale(copy, 0, numbers, squares < 1 ? RESCALING : 1 / RESCALING);
                (squares < 1 ? small : large)
                        .add(dot(x.on(copy, Element.FLOAT64, 0).shaped(numbers, 1, 1), x));
            }
        }
        double norm = Scaling.magnitude(Math.sqrt(medium.value), Math.sqrt(small.value) / RESCALING);
        return Scaling.magnitude(norm, Math.sqrt(large.value) * RESCALING);
    }

    /** Returns the inner product of two blocks that fit the cache. */
    private double dot(View a, View b) {
        boolean conjugating = a.isConjugated() != b.isConjugated();
        if (conjugating || (a.isPacked() && b.isPacked()) || !hasShortColumns(a) || !hasShortColumns(b)) {
            asRun(a, false, left, lines);
            return product.of(lines, a.isSameAs(b) ? lines : asRun(b, conjugating, right, factors));
        }
        double sum = 0;
        for (long slice = 0; slice < a.count(); slice++) {
            double[] sums = dots.of(
                    lines.of(a).slice(slice).asReal(),
                    factors.of(b).slice(slice).asReal());
            for (int at = 0; at < 4 * a.cols(); at += 4) {
                sum += sums[at] + sums[at + 1];
            }
        }
        return sum;
    }

    /** Returns whether a window's columns can be read as they lie. They must fill a vector, and keep their chains of sums short. */
    private static boolean hasShortColumns(View block) {
        long height = block.rows() * block.parts();
        return !block.element().isSingle() && block.hasContiguousColumns() && height >= 2 * Dense.PAD && height <= 1024;
    }

    /** Points a view at the block, or at a copy of it, as one real column of native memory. */
    private View asRun(View block, boolean conjugating, Packed scratch, View run) {
        run.of(block);
        if (!block.isNative() || !block.isPacked() || conjugating) {
            transfer.copy(
                    block,
                    run.of(scratch.reserve(block, block.element(), block.numbers()))
                            .conjugateIf(conjugating));
        }
        return run.asReal().shaped(block.numbers(), 1, 1);
    }
}
