package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Blocks;
import dev.starq.kernels.copy.Transfer;
import org.jspecify.annotations.Nullable;

/** Products and other functions of the entries of batches of one shape and type. A result may be one of the operands. */
public final class Entrywise {

    /** Replaces the first block of numbers by a function of it and the second. */
    private interface Step {
        void apply(double[] x, double[] y, int length);
    }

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
        workers.reaching(operands).run(blocks.tasks(), blocks.flops(), _ -> {
            Transfer transfer = new Transfer();
            double[] x = new double[parts * blocks.elements()], y = new double[x.length];
            return task -> {
                for (int index = 0; index < blocks.countIn(task); index++) {
                    int length = transfer.read(blocks.of(a, task, index), x);
                    if (b != null) {
                        transfer.read(blocks.of(b, task, index), y);
                    }
                    step.apply(x, y, length);
                    transfer.write(x, blocks.of(out, task, index));
                }
            };
        });
    }

    /** Multiplies the leading numbers of x by those of y. */
    public static void multiply(double[] x, double[] y, int length, int parts) {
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
