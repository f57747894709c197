package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.DoubleCopy;

/** Frobenius norms that neither overflow nor underflow before the result does. */
public final class Norms {

    private static final Workspace.Slot<Norms> SLOT = new Workspace.Slot<>(Norms::new);

    /** A block whose squares are too large is divided by this, and one whose squares are too small is multiplied. */
    private static final double RESCALING = 0x1p600;

    private final InnerProduct product;
    private final DoubleCopy scaled;
    private final View view;
    private final CompensatedSum small = new CompensatedSum(),
            medium = new CompensatedSum(),
            large = new CompensatedSum();

    private Norms(Workspace workspace) {
        product = InnerProduct.of(workspace);
        view = workspace.newView();
        scaled = new DoubleCopy(workspace);
    }

    private static Norms of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    /** The norm of all entries; NaN or infinity if one of them is. */
    public static double of(Batch a, Workers workers) {
        Blocks blocks = new Blocks(a);
        double[] norms = new double[blocks.tasks()];
        workers.reaching(a).run(norms.length, blocks.flops(), workspace -> {
            Norms own = of(workspace);
            return task -> norms[(int) task] = own.ofBlocks(blocks, a, 0, blocks.first(task), blocks.first(task + 1));
        });
        return of(norms, 0, norms.length);
    }

    /** The norm of each matrix. */
    public static double[] ofEach(Batch a, Workers workers) {
        if (a.first().rowStride() != 1 && a.first().colStride() == 1) {
            return ofEach(a.transpose(), workers);
        }
        double[] norms = new double[Math.toIntExact(a.count())];
        Blocks blocks = new Blocks(Batch.of(a.first()));
        long group = Math.ceilDiv(1 << 16, a.rows() * a.cols());
        workers.reaching(a).run(Math.ceilDiv(norms.length, group), blocks.flops() * a.count(), workspace -> {
            Norms own = of(workspace);
            return some -> {
                for (long k = some * group; k < Math.min(norms.length, (some + 1) * group); k++) {
                    norms[(int) k] = own.ofBlocks(blocks, a, k, 0, blocks.first(blocks.tasks()));
                }
            };
        });
        return norms;
    }

    /** The norm of some blocks of a batch, whose slices are counted from {@code slice} on. */
    private double ofBlocks(Blocks blocks, Batch a, long slice, long first, long end) {
        small.clear();
        medium.clear();
        large.clear();
        for (long block = first; block < end; block++) {
            double squares = product.ofBlock(blocks.cut(view.of(a).slices(slice, a.count()), block), view);
            if (Scaling.isSafe(squares)) {
                medium.add(squares);
            } else if (squares < 1) {
                small.add(scaledSquares(RESCALING));
            } else {
                large.add(scaledSquares(1 / RESCALING));
            }
        }
        double norm = Scaling.magnitude(Math.sqrt(medium.value()), Math.sqrt(small.value()) / RESCALING);
        return Scaling.magnitude(norm, Math.sqrt(large.value()) * RESCALING);
    }

    /** The squares of the present block times a factor. */
    private double scaledSquares(double factor) {
        int numbers = (int) view.numbers();
        double[] copy = scaled.read(view);
        Dense.scale(copy, 0, numbers, 1, factor, 0);
        return product.ofBlock(view.on(copy, Element.FLOAT64, 0).shaped(numbers, 1, 1), view);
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
        double scale = Math.scalb(1.0, -Math.getExponent(largest));
        CompensatedSum sum = new CompensatedSum();
        for (int i = from; i < to; i++) {
            sum.add(values[i] * scale * (values[i] * scale));
        }
        return Math.sqrt(sum.value()) / scale;
    }
}
