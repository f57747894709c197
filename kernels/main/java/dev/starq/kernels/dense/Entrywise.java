package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Blocks;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.pack.DoubleCopy;
import dev.starq.kernels.pack.Transfer;
import org.jspecify.annotations.Nullable;

/** Products and other functions of the entries of batches of one shape. A result may be one of the operands. */
public final class Entrywise {

    /** Replaces so many entries of the first array by a function of them and those of the second. */
    interface Step {
        void apply(double[] x, double[] y, int count);
    }

    /** Gives so many numbers from a place in column-major order on. */
    public interface Source {
        void read(int at, double[] to, int count);
    }

    private static final int PIECE = 8192;

    private record Scratch(DoubleCopy x, DoubleCopy y) {}

    private static final Workspace.Slot<Scratch> SLOT =
            new Workspace.Slot<>(own -> new Scratch(new DoubleCopy(own), new DoubleCopy(own)));

    private Entrywise() {}

    public static void multiply(Batch a, Batch b, Batch out, Workers workers) {
        int parts = out.element().parts();
        map(a, b, out, workers, (x, y, count) -> multiply(x, 0, y, count * parts, parts));
    }

    /** Lowers the magnitude of every entry by a threshold, to no less than 0. */
    public static void shrink(Batch a, double threshold, Batch out, Workers workers) {
        map(a, null, out, workers, (x, _, count) -> {
            for (int i = 0; out.element().parts() == 1 && i < count; i++) {
                x[i] -= Math.max(-threshold, Math.min(threshold, x[i]));
            }
            for (int i = 0; out.element().parts() == 2 && i < 2 * count; i += 2) {
                double size = Scaling.magnitude(x[i], x[i + 1]), factor = size <= threshold ? 0 : 1 - threshold / size;
                x[i] *= factor;
                x[i + 1] *= factor;
            }
        });
    }

    /** Overwrites a real batch on the calling thread, in pieces that follow each other in column-major order. */
    public static void fill(Batch out, Source source) {
        long rows = out.rows(),
                cols = out.cols(),
                height = Math.min(rows, PIECE),
                width = Math.min(cols, PIECE / height);
        long group = height == rows && width == cols ? PIECE / (rows * cols) : 1;
        Workers.alone(0, workspace -> {
            Transfer transfer = Transfer.of(workspace);
            double[] piece = workspace.scratch(SLOT).x.reserve(PIECE);
            for (long at = 0, end = rows * cols * out.count(); at < end; ) {
                long row = at % rows, col = at / rows % cols, slice = at / rows / cols;
                View part = transfer.view(out)
                        .rows(row, Math.min(rows, row + height))
                        .columns(col, Math.min(cols, col + width))
                        .slices(slice, Math.min(out.count(), slice + group));
                source.read((int) at, piece, (int) part.numbers());
                at += part.numbers();
                transfer.write(piece, part);
            }
        });
    }

    /** Sets {@code out} to A with each column times its factor. The factors run on from one matrix to the next. */
    public static void scaleColumns(Batch a, double[] factors, int firstFactor, Batch out) {
        long height = a.rows() * a.element().parts(),
                width = Math.clamp(PIECE / height, 1, (int) Math.max(1, a.cols()));
        long group = width == a.cols() ? Math.max(1, PIECE / (height * width)) : 1;
        Workers.alone(0, workspace -> {
            Transfer transfer = Transfer.of(workspace);
            double[] piece = workspace.scratch(SLOT).x.reserve(height * width * group);
            int factor = firstFactor;
            for (long slice = 0; slice < a.count(); slice += group) {
                for (long col = 0, last = Math.min(a.count(), slice + group); col < a.cols(); col += width) {
                    long end = Math.min(a.cols(), col + width);
                    int length =
                            transfer.read(transfer.view(a).slices(slice, last).columns(col, end), piece);
                    for (int at = 0; at < length; at += (int) height) {
                        Dense.scale(piece, at, at + (int) height, factors[factor++]);
                    }
                    transfer.write(piece, transfer.view(out).slices(slice, last).columns(col, end));
                }
            }
        });
    }

    /** Takes the operands that there are through a step, a block at a time and in double precision. */
    static void map(@Nullable Batch a, @Nullable Batch b, Batch out, Workers workers, Step step) {
        Blocks blocks = new Blocks(a == null ? out : a, b == null ? out : b, out);
        blocks.forEach(workers, workspace -> block -> {
            Transfer transfer = Transfer.of(workspace);
            Scratch own = workspace.scratch(SLOT);
            double[] x = own.x.reserve(2L * blocks.elements()), y = own.y.reserve(2L * blocks.elements());
            if (a != null) {
                transfer.read(blocks.cut(transfer.view(a), block), x);
            }
            if (b != null) {
                transfer.read(blocks.cut(transfer.view(b), block), y);
            }
            View target = blocks.cut(transfer.view(out), block);
            step.apply(x, y, (int) target.numbers() / target.parts());
            transfer.write(x, target);
        });
    }

    /** Multiplies so many numbers of x, from an index on, by the leading ones of y. */
    public static void multiply(double[] x, int at, double[] y, int length, int parts) {
        for (int i = 0; parts == 1 && i < length; i++) {
            x[at + i] *= y[i];
        }
        for (int i = 0; parts == 2 && i < length; i += 2) {
            double re = x[at + i], im = x[at + i + 1];
            x[at + i] = re * y[i] - im * y[i + 1];
            x[at + i + 1] = re * y[i + 1] + im * y[i];
        }
    }
}
