package dev.starq.kernels.dense;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.pack.Dense;

/** Products that replace their left factor. They go through a strip of its rows at a time. */
public final class InPlaceProducts {

    /** A strip of so many numbers in each column repays a pass over the right factor. */
    private static final int HEIGHT = 192;

    /** A triangular factor is taken in blocks of so many columns. */
    private static final int WIDTH = 48;

    private final Gemm gemm;
    private final Dense strip;

    public InPlaceProducts(int parts, Workspace workspace) {

        gemm = Gemm.of(workspace);
        strip = new Dense(parts);
    }

    /** Writes some columns of A times B where those columns start. If that is wider, there must be room for it. */
    public void multiply(Dense a, int from, int to, Dense b) {
        for (int top = 0; top < a.rows(); top += strip.rows()) {
            int bottom = top + start(a, top, b.cols());
            gemm.multiply(gemm.a(a).rows(top, bottom).columns(from, to), gemm.b(b), gemm.c(strip));
            for (int j = 0; j < b.cols(); j++) {
                System.arraycopy(strip.data, strip.at(j), a.data, a.at(top, from + j), strip.length());
            }
        }
    }

    /** Computes A += A B on the leading columns, for a square B whose leading block, of so many rows and columns, counts as zero. */
    public void addStep(Dense a, Dense b, int zeros) {
        for (int top = 0, size = b.cols(); top < a.rows(); top += strip.rows()) {
            int bottom = top + start(a, top, size);
            gemm.multiply(
                    gemm.a(a).rows(top, bottom).columns(zeros, size), gemm.b(b).rows(zeros, size), gemm.c(strip));
            gemm.add(
                    1,
                    gemm.a(a).rows(top, bottom).columns(0, zeros),
                    gemm.b(b).rows(0, zeros).columns(zeros, size),
                    gemm.c(strip).columns(zeros, size));
            addStrip(a, top);
        }
    }

    /** Computes A += A B for an upper triangular B. */
    public void addTriangularStep(Dense a, Dense b) {
        for (int top = 0; top < a.rows(); top += strip.rows()) {
            int bottom = top + start(a, top, b.cols());
            for (int first = 0, end; first < b.cols(); first = end) {
                end = Math.min(b.cols(), first + WIDTH);
                gemm.multiply(
                        gemm.a(a).rows(top, bottom).columns(0, end),
                        gemm.b(b).rows(0, end).columns(first, end),
                        gemm.c(strip).columns(first, end));
            }
            addStrip(a, top);
        }
    }

    /** Gives the strip its shape, and returns its rows. */
    private int start(Dense a, int top, int cols) {
        int rest = a.rows() - top, most = HEIGHT / a.parts;
        return strip.reshape(rest < most + most / 2 ? rest : most, cols).rows();
    }

    /** A small step is summed first and added once, or each of its terms would be rounded away. */
    private void addStrip(Dense a, int top) {
        for (int j = 0; j < strip.cols(); j++) {
            Dense.add(1, strip.data, strip.at(j), a.data, a.at(top, j), strip.length());
        }
    }
}
