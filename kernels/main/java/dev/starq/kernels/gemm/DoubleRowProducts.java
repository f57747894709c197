package dev.starq.kernels.gemm;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;

/** A matrix whose rows run through memory, times a column or two: each entry of C is a dot product. */
@SuppressWarnings("cast") // The derived class needs the casts.
final class DoubleRowProducts implements Multiplier {

    /** A row is cut into pieces of at most so many entries, so that no lane adds a long chain. */
    private static final int PIECE = 2048;

    private final DoubleLineDots dots;
    private final DoublePacked results;
    private final DoubleMerge merge = new DoubleMerge();
    private final View x, y;

    DoubleRowProducts(Workspace workspace) {
        dots = new DoubleLineDots(workspace);
        results = new DoublePacked(workspace);
        x = workspace.newView();
        y = workspace.newView();
    }

    @Override
    public void start() {
        dots.start();
    }

    @Override
    public void multiply(Task task) {
        View c = results.reserveResult(task.c, task.beta != 0, false, false);
        long depth = task.a.cols(), pieces = Math.ceilDiv(depth, PIECE);
        for (long piece = 0; piece < pieces; piece++) {
            long k = depth * piece / pieces, end = depth * (piece + 1) / pieces;
            merge.set((double) task.alpha, k == 0 ? (double) task.beta : 1, task.a, task.b);
            // If each slice is one dot product, neighbouring slices fill the kernel.
            for (long first = 0; c.rows() == 1 && first < c.count(); first += DoubleLineDots.LINES) {
                long last = Math.min(c.count(), first + DoubleLineDots.LINES);
                x.of(task.a).transpose().rows(k, end).slices(first, last).laterals();
                dots.run(x, y.of(task.b).rows(k, end).slices(first, last).laterals());
                store(c, c.at(0, 0, first), c.stride());
            }
            for (long line = 0; c.rows() > 1 && line < c.count() * c.cols(); line++) {
                long slice = line / c.cols(), col = line % c.cols();
                y.of(task.b).rows(k, end).slice(slice).columns(col, col + 1);
                x.of(task.a).transpose().rows(k, end).slice(slice).columns(0, 0);
                for (long first = 0; first < c.rows(); first += DoubleLineDots.LINES) {
                    dots.run(x.columns(x.cols(), x.cols() + Math.min(DoubleLineDots.LINES, c.rows() - first)), y);
                    store(c, c.at(first, col, slice), c.rowStride());
                }
            }
        }
        results.unpack(task.c);
    }

    private void store(View results, long first, long step) {
        double[] c = (double[]) results.memory();
        for (int line = 0, at = (int) first; line < x.cols(); line++, at += (int) step) {
            if (merge.parts == 1) {
                c[at] = merge.entry(dots.sum(line), 0, 0, c[at]);
            } else {
                c[at] = merge.entry(dots.sum(line, 0, 0), dots.sum(line, 1, 1), 0, c[at]);
                c[at + 1] = merge.entry(dots.sum(line, 1, 0), dots.sum(line, 0, 1), 1, c[at + 1]);
            }
        }
    }
}
