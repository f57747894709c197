package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.Platform.fma;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.DoubleCopy;

/** The scalar twin of {@link DoubleTile} and {@link DoubleAcrossSlices}, with the same bits. It works on copies in arrays. */
final class DoubleTileTwin {

    private final DoubleCopy left, right, sums;

    DoubleTileTwin(Workspace workspace) {
        left = new DoubleCopy(workspace);
        right = new DoubleCopy(workspace);
        sums = new DoubleCopy(workspace);
    }

    /** Does a task of any layout that fits the cache, with the factors of a merge. */
    void multiply(Task task, DoubleMerge merge) {
        int parts = task.c.parts(), height = (int) task.c.rows() * parts, cols = (int) task.c.cols();
        int depth = (int) task.a.cols(), plane = (int) task.c.numbers();
        double[] a = left.read(task.a), b = right.read(task.b), c = sums.reserve((long) parts * plane);
        for (int slice = 0; slice < task.c.count(); slice++) {
            for (int col = 0; col < cols; col += 3 - parts) {
                // The second real column holds the imaginary parts, or is the next one, or else repeats the first.
                int first = slice * cols + col, beside = Math.min(1, cols - 1 - col);
                int inB = parts == 2 ? 1 : beside * depth, inC = parts == 2 ? plane : beside * height;
                for (int row = 0; row < height; row += 4) {
                    tile(
                            a,
                            slice * height * depth + row,
                            height,
                            Math.min(3, height - 1 - row),
                            b,
                            first * depth * parts,
                            parts,
                            inB,
                            depth,
                            c,
                            first * height + row,
                            inC);
                }
            }
        }
        merge.twin(c, plane, task.c, task.c);
    }

    /** Computes a tile of four rows by two real columns. Past the last row, which is {@code i3} below the first, that one is computed again. */
    private static void tile(
            double[] a,
            int i,
            int aStep,
            int i3,
            double[] b,
            int k,
            int bStep,
            int inB,
            int depth,
            double[] c,
            int at,
            int inC) {
        int i2 = Math.min(2, i3), i1 = Math.min(1, i3);
        double p0 = 0, p1 = 0, p2 = 0, p3 = 0, q0 = 0, q1 = 0, q2 = 0, q3 = 0;
        for (int stop = k + depth * bStep; k != stop; k += bStep, i += aStep) {
            double x = b[k], y = b[k + inB], a0 = a[i], a1 = a[i + i1], a2 = a[i + i2], a3 = a[i + i3];
            p0 = fma(a0, x, p0);
            p1 = fma(a1, x, p1);
            p2 = fma(a2, x, p2);
            p3 = fma(a3, x, p3);
            q0 = fma(a0, y, q0);
            q1 = fma(a1, y, q1);
            q2 = fma(a2, y, q2);
            q3 = fma(a3, y, q3);
        }
        c[at] = p0;
        c[at + i1] = p1;
        c[at + i2] = p2;
        c[at + i3] = p3;
        c[at += inC] = q0;
        c[at + i1] = q1;
        c[at + i2] = q2;
        c[at + i3] = q3;
    }
}
