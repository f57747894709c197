package dev.starq.kernels.qr;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.ColumnDots;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A product of Householder reflections I - h h', each with |h|^2 = 2 or h = 0.
 *
 * <p>A complex reflection is kept as the two real ones of h and i h, whose product it is.
 */
public final class Reflectors {

    /** Below this squared norm, products underflow; such a tail is nothing beside a matrix of norm 1. */
    static final double NEGLIGIBLE = 1e-290;

    /** From so many numbers in a column on, deeper products repay the larger triangle of a wide block. */
    private static final int LONG = 200, WIDE = 32;

    /** Up to so many real columns are reflected one by one, which saves the packing of matrix products. */
    private static final int FEW = 16;

    private final Gate gate;
    private final Gemm gemm;
    private final int parts;
    private final Dense vectors;

    /** For each block, the T with which its reflections are I + H T H' together. */
    private final List<Dense> triangles = new ArrayList<>();

    private final Dense products;
    private final Dense weights;
    /** The products of a column with the reflections of a block, and the weights that T makes of them. */
    private final double[] dots = new double[WIDE + PAD], factors = new double[WIDE + PAD];

    private int block;
    /** The real reflections so far, and those of them whose columns of T are known. */
    private int count, known;

    private int firstRow;

    public Reflectors(int parts, Workspace workspace) {
        this.parts = parts;
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        vectors = new Dense(parts);
        products = new Dense(parts);
        weights = new Dense(parts);
    }

    /**
     * Starts an empty product whose first reflection will leave the rows before {@code row} alone.
     *
     * @param capacity how many are likely to come; one more makes room for all
     */
    public void reset(int rows, int capacity, int row) {
        vectors.reshape(rows, (long) capacity * parts);
        count = 0;
        known = 0;
        firstRow = row;
        block = vectors.length() < LONG ? WIDE / 2 : WIDE;
    }

    /** Returns the real reflections, as columns. */
    public Dense vectors() {
        return vectors;
    }

    /**
     * Appends the reflection that clears a column below the next row, and puts the new entry of that row in place.
     * The entries below it are left for the caller to ignore.
     *
     * @return the column of h among the {@link #vectors}
     */
    public int append(Dense a, int col) {
        if (count == vectors.cols()) {
            vectors.withColumns((vectors.rows() - firstRow) * parts);
        }
        int row = firstRow + count / parts, pivot = a.at(row, col), h = vectors.at(count);
        int below = (row + 1) * parts, skip = skipped(count), length = a.length() - skip;
        Arrays.fill(vectors.data, h, h + below, 0);
        System.arraycopy(a.data, a.at(col) + below, vectors.data, h + below, a.length() - below);
        double tail = Dot.of(gate, vectors.data, h + skip, vectors.data, h + skip, length);
        if (tail < NEGLIGIBLE) {
            vectors.clearColumn(count);
        } else {
            double head = Scaling.magnitude(a.data[pivot], a.imaginary(pivot));
            double norm = Math.sqrt(head * head + tail), scale = 1 / Math.sqrt(norm * (norm + head));
            Dense.scale(vectors.data, h + skip, h + skip + length, scale);
            for (int part = 0; part < parts; part++) {
                // Reflecting away from the entry's own direction avoids cancellation.
                double phase = head > NEGLIGIBLE ? a.data[pivot + part] / head : 1 - part;
                vectors.data[h + row * parts + part] = phase * (head + norm) * scale;
                a.data[pivot + part] = -phase * norm;
            }
        }
        vectors.pairWithI(count);

        count += parts;
        return count - parts;
    }

    /** Returns how many reflections are best applied together. */
    int blockSize() {
        return block / parts;
    }

    /** Computes Z = H1 H2 ... Z, for the columns of Z from one on. */
    public void applyTo(Dense z, int from) {
        applyTo(z, from, false);
    }

    /** @param upper whether Z is upper triangular, so that each reflection leaves the columns before its row alone */
    void applyTo(Dense z, int from, boolean upper) {
        for (int first = (count - 1) / block * block; first >= 0 && count > 0; first -= block) {
            int end = Math.min(count, first + block);
            if (!upper) {
                apply(first, end, false, z, from, z.cols());
                continue;
            }
            int beyond = Math.min(end / parts, z.cols());
            apply(first, end, false, z, beyond, z.cols());
            for (int j = first / parts; j < beyond; j++) {
                applyToColumn(first, (j + 1) * parts, false, z, j, j + 1);
            }
        }
    }

    /** Applies the reflections of the last block to some columns, in the order in which they were appended. */
    void applyLastBlock(Dense z, int from, int to) {
        apply((count - 1) / block * block, count, true, z, from, to);
    }

    /** Applies the last reflection to the columns from one on. The two real ones of a complex one are orthogonal, and so go together. */
    void applyLast(Dense z, int from) {
        int last = count - parts, skip = skipped(last);
        for (int j = from; j < z.cols(); j++) {
            ColumnDots.of(gate, vectors, skip, last, count, z.data, z.at(j) + skip, dots);
            dots[0] = -dots[0];
            dots[1] = -dots[1];
            Combination.add(gate, vectors, skip, last, count, dots, 0, 1, z.data, z.at(j) + skip);
        }
    }

    /** Computes X = X H1 H2 ..., for the columns of X from one on, one for each row of the reflections. */
    void applyFromRight(Dense x, int from) {
        for (int first = 0; first < count; first += block) {
            int end = Math.min(count, first + block), size = (end - first) / parts;
            int rest = from + skipped(first) / parts, to = from + vectors.rows();
            Dense triangle = triangle(first, end);
            gemm.multiply(
                    gemm.a(x).columns(rest, to),
                    span(gemm.b(vectors), first, end),
                    gemm.c(products.reshape(x.rows(), size)));
            gemm.multiply(gemm.a(products), natural(gemm.b(triangle), size), gemm.c(weights.reshape(x.rows(), size)));
            gemm.add(
                    1,
                    gemm.a(weights),
                    span(gemm.b(vectors), first, end).adjoint(),
                    gemm.c(x).columns(rest, to));
        }
    }

    /** Computes Z += H T H' Z for the leading real reflections of a block, with T' if they go in the order in which they were appended. */
    private void apply(int first, int end, boolean forward, Dense z, int from, int to) {
        if ((to - from) * parts <= FEW) {
            for (int j = from; j < to; j++) {
                applyToColumn(first, end, forward, z, j, z.rows());
            }
            return;
        }
        Dense triangle = triangle(first, end);
        int top = skipped(first) / parts, rows = vectors.length() / parts, size = (end - first) / parts;
        products.reshape(size, to - from);
        weights.reshape(size, to - from);
        gemm.multiply(
                span(gemm.a(vectors), first, end).adjoint(),
                gemm.b(z).rows(top, z.rows()).columns(from, to),
                gemm.c(products));
        View t = natural(gemm.a(triangle), size);
        gemm.multiply(forward ? t.adjoint() : t, gemm.b(products), gemm.c(weights));
        gemm.add(
                1,
                span(gemm.a(vectors), first, end).rows(0, rows - top),
                gemm.b(weights),
                gemm.c(z).rows(top, rows).columns(from, to));
    }

    /** Applies the reflections to one column, which is zero from a row on. */
    private void applyToColumn(int first, int end, boolean forward, Dense z, int col, int zeros) {
        Dense triangle = triangle(first, end);
        int skip = skipped(first), top = z.at(col) + skip;
        ColumnDots.of(gate, vectors, skip, Dense.padded(zeros * parts), first, end, z.data, top, dots);
        if (forward) {
            // Whole vectors of the products are read, and what lies after them may be NaN from an earlier matrix.
            Arrays.fill(dots, end - first, block, 0);
            ColumnDots.of(gate, triangle, 0, 0, end - first, dots, 0, factors);
        } else {
            Arrays.fill(factors, 0);
            Combination.add(gate, triangle, 0, 0, end - first, dots, 0, 1, factors, 0);
        }
        Combination.add(gate, vectors, skip, first, end, factors, 0, 1, z.data, top);
    }

    /** Returns the T of a block, once it is known up to some reflection. Column r is -e_r - T H' h_r. */
    private Dense triangle(int first, int end) {
        for (; known < end; known++) {
            int r = known % block, start = known - r, before = r - r % parts, skip = skipped(known);
            if (triangles.size() == known / block) {
                triangles.add(new Dense(1));
            }
            Dense triangle =
                    r == 0 ? triangles.get(known / block).identity(block, block) : triangles.get(known / block);
            ColumnDots.of(gate, vectors, skip, start, start + before, vectors.data, vectors.at(known) + skip, dots);
            Combination.add(gate, triangle, 0, 0, before, dots, 0, 1, triangle.data, triangle.at(r));
            triangle.scale(r, -1);
        }
        return triangles.get(first / block);
    }

    /** Cuts a view of the vectors down to some reflections, without the whole vectors of zeros at their top. */
    private View span(View all, int first, int end) {
        return all.columns(first, end).everyNthColumn(parts).rows(skipped(first) / parts, vectors.rows());
    }

    /** Shows a real triangle with the entries of the reflections. Every other column of it is a complex one. */
    private View natural(View triangle, int size) {
        long stride = triangle.colStride();
        return triangle.on(triangle.memory(), Element.ofDoubles(parts), 0)
                .shaped(size, size, 1)
                .strided(parts, parts * stride, 0);
    }

    private int skipped(int reflection) {
        return (firstRow + reflection / parts) * parts & -PAD;
    }

    /** Makes this the product of reflections that were copied from {@link #vectors}, the first of which starts at a row. */
    public void resume(Dense copied, int row) {
        reset(copied.rows(), copied.cols() / parts, row);
        count = vectors.copy(copied).cols();
    }
}
