package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.View;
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

    /** Gives so many numbers from a place in column-major order on. */
    public interface Source {
        void read(int at, double[] to, int count);
    }

    private static final int PIECE = 8192;

    private static final Workspace.Slot<Entrywise> SLOT = new Workspace.Slot<>(_ -> new Entrywise());

    private final Dense x = new Dense(1), y = new Dense(1);

    private Entrywise() {}

    public static void multiply(Batch a, Batch b, Batch out, Workers workers) {
        int parts = out.element().parts();
        map(a, b, out, workers, (x, y, length) -> multiply(x, 0, y, length, parts));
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

    /** Overwrites a real batch on the calling thread, in pieces that follow each other in column-major order. */
    public static void fill(Batch out, Source source) {
        long rows = out.rows(),
                cols = out.cols(),
                height = Math.min(rows, PIECE),
                width = Math.min(cols, PIECE / height);
        long group = height == rows && width == cols ? PIECE / (rows * cols) : 1;
        Workers.alone(0, workspace -> {
            Transfer transfer = Transfer.of(workspace);
            double[] piece = workspace.scratch(SLOT).x.reshape(PIECE, 1).data;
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

    private static void map(Batch a, @Nullable Batch b, Batch out, Workers workers, Step step) {
        Blocks blocks = new Blocks(a, b == null ? a : b, out);
        blocks.forEach(workers, workspace -> {
            Transfer transfer = Transfer.of(workspace);
            Entrywise own = workspace.scratch(SLOT);
            double[] x = own.x.reshape((long) out.element().parts() * blocks.elements(), 1).data,
                    y = own.y.reshape(own.x.rows(), 1).data;
            return block -> {
                int length = transfer.read(blocks.cut(transfer.view(a), block), x);
                if (b != null) {
                    transfer.read(blocks.cut(transfer.view(b), block), y);
                }
                step.apply(x, y, length);
                transfer.write(x, blocks.cut(transfer.view(out), block));
            };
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
