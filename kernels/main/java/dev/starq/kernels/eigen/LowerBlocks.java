package dev.starq.kernels.eigen;

import dev.starq.kernels.copy.DoubleStrided;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;

/**
 * Work on the trailing part of a Hermitian G that touches only square blocks on its diagonal, and what lies below them.
 * That halves the memory traffic for a large matrix, while a small one is one block and needs no sum across lanes.
 *
 * <p>The trailing part starts after {@code skip} parts of each column, a multiple of the padding.
 */
final class LowerBlocks {

    /** The height of a diagonal block in parts. Blocks are counted from the bottom, so the last is whole. */
    private static final int BLOCK = 16 * Simd.LANES;

    /** An update runs down this many columns at a time, few enough for the hardware prefetcher. */
    private static final int STRIP = 18;

    private final Simd simd;
    private final double[] dots = new double[BLOCK];
    private double[] turned = new double[0];

    LowerBlocks(Simd simd) {
        this.simd = simd;
    }

    /**
     * y = G x on the trailing part, for a y of zeros.
     *
     * @param x the trailing part of the vector and, if complex, i times it
     * @param yAt where the trailing part of y starts
     */
    void multiply(Dense g, Columns x, double[] y, int yAt) {
        if (g.parts == 2) {
            // G x = G Re(x) + i G Im(x).
            turned = turned.length < x.length ? new double[g.length()] : turned;
            addProduct(g, x, 1, y, yAt);
            System.arraycopy(y, yAt, turned, 0, x.length);
            DoubleStrided.timesI(turned, 0, y, yAt, x.length);
        }
        addProduct(g, x, 0, y, yAt);
    }

    /** G += A B on the trailing part, from column {@code first} on. A has the trailing rows, and B all columns. */
    void update(Dense g, int first, Columns a, Dense b) {
        int skip = g.length() - a.length, strip = a.length > BLOCK ? STRIP : BLOCK;
        for (int top = skip, bottom; top < g.length(); top = bottom) {
            bottom = blockEnd(g, top);
            Columns rows = a.part(top - skip, 0, a.count);
            int end = Math.min(bottom / g.parts, g.cols());
            for (int j = Math.max(first, top / g.parts); j < end; j += strip) {
                int last = Math.min(j + strip, end);
                simd.multiplyAdd(rows, b.columns(0, j, last), g.columns(top, j, last));
            }
        }
    }

    /**
     * Adds the product with the real parts of x, or with the imaginary ones. A column g below a block also stands for the
     * row g' beside it, and g' x has the real part g . x and the imaginary part -g . (i x).
     */
    private void addProduct(Dense g, Columns x, int part, double[] y, int yAt) {
        int skip = g.length() - x.length, parts = g.parts;
        for (int top = skip, bottom; top < g.length(); top = bottom) {
            bottom = blockEnd(g, top);
            int first = top / parts, end = Math.min(bottom / parts, g.cols());
            int factors = x.offset + top - skip + part, out = yAt + top - skip;
            Columns square = new Columns(g.data, g.at(first) + top, g.stride(), bottom - top, end - first);
            simd.combine(square, x.data, factors, parts, y, out);
            if (bottom < g.length()) {
                simd.combineWithDots(
                        g.columns(bottom, first, end),
                        x.data,
                        factors,
                        parts,
                        x.at(part) + bottom - skip,
                        y,
                        yAt + bottom - skip,
                        dots);
                for (int j = 0; j < end - first; j++) {
                    y[out + j * parts] += part == 0 ? dots[j] : -dots[j];
                }
            }
        }
    }

    private static int blockEnd(Dense g, int top) {
        return top + 1 + (g.length() - top - 1) % BLOCK;
    }
}
