package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.Blocks;
import dev.starq.kernels.copy.Transfer;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** The sum of the products of all parts of two batches, in double precision: the real part of their inner product. */
public final class InnerProduct {

    private static final int RUN = 1024;

    private final Element real;
    private final int parts;
    private final Workspace workspace;
    private final Multiplier dots;
    private final Transfer transfer = new Transfer();
    private final MemorySegment results;
    private final double[] sums = new double[Blocks.PER_TASK];
    private final WideDot wide;
    private final MemorySegment[] copies = {MemorySegment.NULL, MemorySegment.NULL};

    private InnerProduct(Element element, Workspace workspace) {
        this.workspace = workspace;
        real = element.real();
        parts = element.parts();
        dots = Route.ROWS.multiplier(Element.FLOAT64, RUN, workspace);
        wide = new WideDot(workspace.gate());
        results = workspace.allocate((long) sums.length * Double.BYTES);
    }

    public static double of(Batch a, Batch b, Workers workers) {
        Blocks blocks = new Blocks(a, b);
        double[] sums = new double[Math.toIntExact(blocks.tasks())];
        boolean inPlace = isRun(a) && isRun(b);
        workers.reaching(a, b).run(sums.length, blocks.flops(), workspace -> {
            InnerProduct own = new InnerProduct(a.element(), workspace);
            return task -> {
                if (inPlace) {
                    long numbers = a.rows() * a.cols() * a.count(), share = (long) blocks.elements() * Blocks.PER_TASK;
                    sums[(int) task] = own.sum(
                            blocks.of(a, task, 0), blocks.of(b, task, 0), Math.min(share, numbers - task * share));
                }
                for (int i = 0; !inPlace && i < blocks.countIn(task); i++) {
                    Batch x = own.asRun(blocks.of(a, task, i), 0), y = own.asRun(blocks.of(b, task, i), 1);
                    sums[(int) task] += own.sum(x, y, x.rows() * x.cols() * x.count());
                }
            };
        });
        // A stream adds with compensation.
        return Arrays.stream(sums).sum();
    }

    private static boolean isRun(Batch a) {
        return a.isPacked() && a.first().isDirect();
    }

    private Batch asRun(Batch block, int place) {
        if (isRun(block)) {
            return block;
        }
        long size = block.rows() * block.cols(),
                bytes = size * block.count() * block.element().bytes();
        if (copies[place].byteSize() < bytes) {
            copies[place] = workspace.allocate(bytes);
        }
        Batch copy = new Batch(
                Matrix.columnMajor(copies[place], block.element(), block.rows(), block.cols()), block.count(), size);
        transfer.copy(block, copy);
        return copy;
    }

    /** Over so many elements from the start of both. */
    private double sum(Batch x, Batch y, long elements) {
        return real.isSingle() ? sumOfFloats(x, y, elements * parts) : sumOfDoubles(x, y, elements * parts);
    }

    private double sumOfFloats(Batch x, Batch y, long length) {
        Panel left = new Panel(), right = new Panel();
        double sum = 0;
        for (int done = 0; done < length; done += 4 * RUN) {
            sum += wide.of(left.at(x, 0, done, 0), right.at(y, 0, done, 0), (int) Math.min(4 * RUN, length - done));
        }
        return sum;
    }

    private double sumOfDoubles(Batch x, Batch y, long length) {
        double sum = 0;
        for (long done = 0; done < length; ) {
            // The kernel takes four runs at a time.
            long left = length - done,
                    run = left < RUN / 16 ? left : Math.min(RUN, left / 4),
                    count = Math.min(sums.length, left / run);
            Batch rows = runs(x, done, run, count), columns = runs(y, done, run, count);
            Batch out = new Batch(Matrix.columnMajor(results, real, 1, 1), count, 1);
            dots.multiply(rows.transpose(), columns, out);
            transfer.read(out, sums);
            for (int i = 0; i < count; i++) {
                sum += sums[i];
            }
            done += run * count;
        }
        return sum;
    }

    private Batch runs(Batch x, long first, long run, long count) {
        Matrix head = x.first();
        return new Batch(
                new Matrix(head.data(), real, head.offset() * parts + first, run, 1, 1, run, false), count, run);
    }
}
