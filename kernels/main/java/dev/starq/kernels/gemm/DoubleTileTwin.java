package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.Platform.fma;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import java.lang.foreign.MemorySegment;

/** The scalar twin of {@link DoubleTile}, with the same bits. Its tile has four rows and two columns. */
final class DoubleTileTwin {

    private DoubleTileTwin() {}

    static void run(Band band) {
        // A column of less than a vector must not spill into the next one.
        int height = (int) Math.min(band.height, band.cols == 1 ? band.height : band.cStep);
        for (int slice = 0; slice < band.slices; slice++) {
            for (int col = 0, k = band.bAt + slice * band.bNext;
                    col < band.cols;
                    col += 2, k += band.toOdd + band.toEven) {
                for (int row = 0; row < height; row += 4) {
                    twin(band, slice, row, Math.min(3, height - 1 - row), col, k);
                }
            }
        }
    }

    /** Finishes a task whose direct tiles have gone cold on the way, which is too rare to need speed. */
    static void runOnNative(Band band) {
        MemorySegment a = (MemorySegment) band.a, c = (MemorySegment) band.c;
        double[] b = (double[]) band.b;
        for (long slice = 0; slice < band.slices; slice++) {
            for (int col = 0; col < band.cols; col++) {
                int first = band.bAt + (int) slice * band.bNext + col / 2 * band.toEven + (col + 1) / 2 * band.toOdd;
                for (int row = 0; row < band.height; row++) {
                    double sum = 0;
                    for (int k = 0; k < band.depth; k++) {
                        sum = fma(
                                a.getAtIndex(
                                        JAVA_DOUBLE_UNALIGNED, band.aAt + slice * band.aNext + row + k * band.aStep),
                                b[first + k * band.bStep],
                                sum);
                    }
                    c.setAtIndex(JAVA_DOUBLE_UNALIGNED, band.cAt + slice * band.cNext + row + col * band.cStep, sum);
                }
            }
        }
    }

    /** Past the last column, or the last row at {@code row + i3}, that one is computed again. */
    private static void twin(Band band, int slice, int row, int i3, int col, int k) {
        double[] a = (double[]) band.a, b = (double[]) band.b, c = (double[]) band.c;
        int i2 = Math.min(2, i3), i1 = Math.min(1, i3);
        int toOdd = col + 1 < band.cols ? band.toOdd : 0, step = band.bStep, aStep = (int) band.aStep;
        double p0 = 0, p1 = 0, p2 = 0, p3 = 0, q0 = 0, q1 = 0, q2 = 0, q3 = 0;
        for (int i = (int) (band.aAt + slice * band.aNext) + row, stop = k + band.depth * step;
                k != stop;
                k += step, i += aStep) {
            double x = b[k], y = b[k + toOdd], a0 = a[i], a1 = a[i + i1], a2 = a[i + i2], a3 = a[i + i3];
            p0 = fma(a0, x, p0);
            p1 = fma(a1, x, p1);
            p2 = fma(a2, x, p2);
            p3 = fma(a3, x, p3);
            q0 = fma(a0, y, q0);
            q1 = fma(a1, y, q1);
            q2 = fma(a2, y, q2);
            q3 = fma(a3, y, q3);
        }
        int at = (int) (band.cAt + slice * band.cNext + col * band.cStep) + row;
        c[at] = p0;
        c[at + i1] = p1;
        c[at + i2] = p2;
        c[at + i3] = p3;
        at += col + 1 < band.cols ? (int) band.cStep : 0;
        c[at] = q0;
        c[at + i1] = q1;
        c[at + i2] = q2;
        c[at + i3] = q3;
    }
}
