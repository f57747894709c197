package dev.starq.kernels.gemm;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.DoubleCopy;
import java.util.Arrays;

/** A matrix whose rows run through memory, times a column or two: each entry of C is a dot product. */
final class DoubleRowProducts implements Multiplier {

    /** A row is cut into pieces of at most so many entries, so that no lane adds a long chain. */
    private static final int PIECE = 2048;

    /** One call of the dot products takes about so many numbers, which bounds its copies. */
    private static final int NUMBERS = 1 << 14;

    private final DoubleDots dots;
    private final DoubleMerge merge;
    private final DoubleCopy planes;
    private final View x, y;

    DoubleRowProducts(Workspace workspace) {
        dots = new DoubleDots(workspace);
        merge = new DoubleMerge(workspace);
        planes = new DoubleCopy(workspace);
        x = workspace.newView();
        y = workspace.newView();
    }

    @Override
    public void multiply(Task task) {
        View c = task.c;
        int parts = c.parts(), plane = (int) c.numbers();
        double[] out = planes.reserve((long) parts * plane);
        Arrays.fill(out, 0, parts * plane, 0);
        // If each slice is one dot product, neighbouring slices fill the kernel.
        boolean single = c.rows() * c.cols() == 1;
        long lines = single ? c.count() : c.rows(), depth = task.a.cols(), step = Plan.evenShare(depth, PIECE, 1);
        long most = Math.max(DoubleDots.LINES, NUMBERS / (step * parts) & -DoubleDots.LINES);
        for (long column = 0; column < plane / parts / lines; column++) {
            for (long first = 0; first < lines; first += most) {
                for (long piece = 0, pieces = Math.ceilDiv(depth, step), last = Math.min(lines, first + most);
                        piece < pieces;
                        piece++) {
                    x.of(task.a).transpose().rows(depth * piece / pieces, depth * (piece + 1) / pieces);
                    y.of(task.b).rows(depth * piece / pieces, depth * (piece + 1) / pieces);
                    if (single) {
                        x.laterals().columns(first, last);
                        y.laterals().columns(first, last);
                    } else {
                        x.slice(column / c.cols()).columns(first, last);
                        y.slice(column / c.cols()).columns(column % c.cols(), column % c.cols() + 1);
                    }
                    add(
                            dots.of(x, y),
                            (int) (last - first),
                            out,
                            (int) (column * lines + first) * parts,
                            parts == 1 ? 0 : plane);
                }
            }
        }
        merge.set(task);
        merge.twin(out, plane, c, c);
    }

    /** Adds to the products with the real parts of B, and if there is a second plane, to those with the imaginary ones. */
    private static void add(double[] sums, int count, double[] out, int at, int plane) {
        for (int i = 0; plane == 0 && i < count; i++) {
            out[at + i] += sums[4 * i] + sums[4 * i + 1];
        }
        for (int i = 0; plane > 0 && i < count; i++, at += 2) {
            out[at] += sums[4 * i];
            out[at + 1] += sums[4 * i + 3];
            out[at + plane] += sums[4 * i + 2];
            out[at + plane + 1] += sums[4 * i + 1];
        }
    }
}
