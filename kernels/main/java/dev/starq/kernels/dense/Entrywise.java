package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.Transfer;
import org.jspecify.annotations.Nullable;

/** Products and other functions of the entries of batches of one shape and type. A result may be one of the operands. */
public final class Entrywise {

    /** Replaces the first block of numbers by a function of it and the second. */
    private interface Step {
        void apply(double[] x, double[] y, int length);
    }

    private static final Workspace.Slot<Entrywise> SLOT = new Workspace.Slot<>(_ -> new Entrywise());

    private final Dense x = new Dense(1), y = new Dense(1);

    private Entrywise() {}

    public static void multiply(Batch a, Batch b, Batch out, Workers workers) {
        map(
                a,
                b,
                out,
                workers,
                (x, y, length) -> multiply(x, y, length, out.element().parts()));
    }

    /** Lowers the magnitude of every entry by a threshold, to no less than 0. */
    public static void shrink(Batch a, double threshold, Batch out, Workers workers) {
        map(a, null, out, workers, (x, _, length) -> {
            for (int i = 0; out.element().parts() == 1 && i < length; i++) {
                x[i] -= Math.max(-threshold, Math.min(threshold, x[i]));
            }
            for (int i = 0; out.element().parts() == 2 && i < length; i += 2) {
                double size = Scaling.magnitude(x[i], x[i + 1]), factor = size <= threshold ? 0 : 1 - threshold / size;
                x[i] *= factor;
                x[i + 1] *= factor;
            }
        });
    }

    private static void map(Batch a, @Nullable Batch b, Batch out, Workers workers, Step step) {
        Batch[] operands = {a, b == null ? a : b, out};
        Blocks blocks = new Blocks(operands);
        int parts = out.element().parts();
        workers.reaching(operands).run(blocks.tasks(), blocks.flops(), workspace -> {
            Transfer transfer = Transfer.of(workspace);
            Entrywise own = workspace.scratch(SLOT);
            double[] x = own.x.reshape((long) parts * blocks.elements(), 1).data,
                    y = own.y.reshape(own.x.rows(), 1).data;
            return task -> {
                for (long block = blocks.first(task); block < blocks.first(task + 1); block++) {
                    workspace.checkpoint();
                    int length = transfer.read(blocks.cut(transfer.view(a), block), x);
                    if (b != null) {
                        transfer.read(blocks.cut(transfer.view(b), block), y);
                    }
                    step.apply(x, y, length);
                    transfer.write(x, blocks.cut(transfer.view(out), block));
                }
            };
        });
    }

    /** Multiplies the leading numbers of x by those of y. */
    private static void multiply(double[] x, double[] y, int length, int parts) {
        for (int i = 0; parts == 1 && i < length; i++) {
            x[i] *= y[i];
        }
        for (int i = 0; parts == 2 && i < length; i += 2) {
            double re = x[i], im = x[i + 1], otherRe = y[i], otherIm = y[i + 1];
            x[i] = re * otherRe - im * otherIm;
            x[i + 1] = re * otherIm + im * otherRe;
        }
    }
}
