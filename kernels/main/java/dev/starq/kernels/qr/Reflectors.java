package dev.starq.kernels.qr;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Axpy;
import dev.starq.kernels.dense.ColumnDots;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * A product of Householder reflections I - h h', each with |h|^2 = 2 or h = 0.
 *
 * <p>A complex reflection is kept as the two real ones of h and i h, whose product it is.
 */
public final class Reflectors {

    /** Below this squared norm, products underflow; such a tail is nothing beside a matrix of norm 1. */
    static final double NEGLIGIBLE = 1e-290;

    /** From so many numbers in a column on, deeper products repay the larger triangle of a block of 32. */
    private static final int LONG = 200;

    /** For up to so many real columns, single reflections take less than finding the triangle of a block. */
    private static final int FEW = 12;

    private final Gate gate;
    private final Gemm gemm;
    private final int parts;
    private final Dense vectors;
    private final Dense overlaps = new Dense(1);
    private final Dense partial = new Dense(1);

    /** The triangle of each block, once it is known. */
    private final List<Dense> triangles = new ArrayList<>();

    private final BitSet known = new BitSet();
    private final Dense products;
    private final Dense weights;
    private double[] dots = new double[0];
    private int block;
    private int count;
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
        known.clear();
        firstRow = row;
        block = vectors.length() < LONG ? 16 : 32;
    }

    /** The real reflections, as columns. */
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
            Axpy.scale(gate, scale, vectors.data, h + skip, length);
            for (int part = 0; part < parts; part++) {
                // Reflecting away from the entry's own direction avoids cancellation.
                double phase = head > NEGLIGIBLE ? a.data[pivot + part] / head : 1 - part;
                vectors.data[h + row * parts + part] = phase * (head + norm) * scale;
                a.data[pivot + part] = -phase * norm;
            }
        }
        vectors.pairWithI(count);
        known.clear(count / block);
        count += parts;
        return count - parts;
    }

    /** How many reflections are best applied together. */
    int blockSize() {
        return block / parts;
    }

    /** Z = H1 H2 ... Z, for the columns of Z from one on. */
    public void applyTo(Dense z, int from) {
        applyTo(z, from, false);
    }

    /** @param upper whether Z is upper triangular, so that each reflection leaves the columns before its row alone */
    void applyTo(Dense z, int from, boolean upper) {
        for (int first = (count - 1) / block * block; first >= 0 && count > 0; first -= block) {
            int end = Math.min(count, first + block), start = upper ? Math.min(first / parts, z.cols()) : from;
            if (known.get(first / block) || (z.cols() - start) * parts > (upper ? 2 : 1) * FEW) {
                apply(first, end, false, z, start, z.cols());
                continue;
            }
            for (int r = end - 1; r >= first; r--) {
                reflect(r, z, upper ? Math.min(r / parts, z.cols()) : from, z.cols());
            }
        }
    }

    /** Applies the latest reflections to some columns in the order in which they were appended; at most a block of them. */
    void applyLatest(int reflections, Dense z, int from, int to) {
        int first = count - reflections * parts;
        if (reflections > 1 && (to - from) * parts > FEW) {
            apply(first, count, true, z, from, to);
            return;
        }
        for (int r = first; r < count; r++) {
            reflect(r, z, from, to);
        }
    }

    /** X = X H1 H2 ..., for the columns of X from one on, one for each row of the reflections. */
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

    /** Applies one real reflection to some columns. */
    private void reflect(int r, Dense z, int from, int to) {
        int skip = skipped(r), h = vectors.at(r) + skip;
        dots = dots.length < to - from + PAD ? new double[z.cols() + PAD] : dots;
        ColumnDots.of(gate, z, skip, from, to, vectors.data, h, dots);
        for (int j = from; j < to; j++) {
            Axpy.add(gate, -dots[j - from], vectors.data, h, z.data, z.at(j) + skip, z.length() - skip);
        }
    }

    /** Z += H T H' Z for some real reflections, with T' if they go in the order in which they were appended. */
    private void apply(int first, int end, boolean forward, Dense z, int from, int to) {
        int top = skipped(first) / parts, rows = vectors.length() / parts, size = (end - first) / parts;
        Dense triangle = triangle(first, end);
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

    /** The T with which some reflections are I + H T H' together. That of a block is kept for the next use. */
    private Dense triangle(int first, int end) {
        int index = first / block;
        if (first % block != 0 || end < Math.min(first + block, count)) {
            return findTriangle(first, end, partial);
        }
        while (triangles.size() <= index) {
            triangles.add(new Dense(1));
        }
        if (!known.get(index)) {
            findTriangle(first, end, triangles.get(index));
            known.set(index);
        }
        return triangles.get(index);
    }

    /** Column r is -e_r - T H' h_r. */
    private Dense findTriangle(int first, int end, Dense triangle) {
        int size = end - first, skip = skipped(first);
        triangle.identity(size, size);
        View real = gemm.b(vectors).asReal().rows(skip, vectors.length()).columns(first, end);
        gemm.triangle(
                Part.UPPER, gemm.a(vectors).of(real).transpose(), real, false, gemm.c(overlaps.reshape(size, size)));
        for (int r = 0; r < size; r++) {
            int before = r - r % parts;
            Combination.add(
                    gate, triangle, 0, 0, before, overlaps.data, overlaps.at(r), 1, triangle.data, triangle.at(r));
            Axpy.scale(gate, triangle, r, -1);
        }
        return triangle;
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
}
