package dev.starq.kernels.qr;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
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

    /** From so many parts in a column on, deeper products repay the larger triangle of a block of 32. */
    private static final int LONG = 200;

    /** For up to so many real columns, single reflections take less than finding the triangle of a block. */
    private static final int FEW = 8;

    /** A block is applied to so many parts at a time, which stay in L2 between its two products. */
    private static final int GROUP_PARTS = 32 * 1024;

    private final Simd simd;
    private final int parts;
    private final Dense vectors;
    private final Dense overlaps = new Dense(1);
    private final Dense partial = new Dense(1);
    /** The triangle of each block, once it is known. */
    private final List<Dense> triangles = new ArrayList<>();

    private final BitSet known = new BitSet();
    private final Dense products = new Dense(1);
    private final Dense transposed = new Dense(1);
    private final Dense weights = new Dense(1);
    private final Dense adjoint;
    private final Products real;
    private final Products natural;
    private int block;
    private int count;
    private int firstRow;

    public Reflectors(int parts, Simd simd) {
        this.simd = simd;
        this.parts = parts;
        vectors = new Dense(parts);
        adjoint = new Dense(parts);
        real = new Products(1, simd);
        natural = new Products(parts, simd);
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

    /**
     * Appends the reflection that clears a column below the next row, and puts the new entry of that row in place.
     * The entries below it are left for the caller to ignore.
     *
     * @return h and, if complex, i h; without the whole vectors of zeros at their top
     */
    public Columns append(Dense a, int col) {
        if (count == vectors.cols()) {
            vectors.withColumns((vectors.rows() - firstRow) * parts);
        }
        int row = firstRow + count / parts, pivot = a.at(row, col), h = vectors.at(count);
        int below = (row + 1) * parts, skip = skipped(count);
        Arrays.fill(vectors.data, h, h + below, 0);
        System.arraycopy(a.data, a.at(col) + below, vectors.data, h + below, a.length() - below);
        double tail = simd.dot(vectors.data, h + skip, vectors.data, h + skip, a.length() - skip);
        if (tail < NEGLIGIBLE) {
            Arrays.fill(vectors.data, h, h + a.length(), 0);
        } else {
            double head = Scaling.magnitude(a.data[pivot], a.imaginary(pivot));
            double norm = Math.sqrt(head * head + tail);
            for (int part = 0; part < parts; part++) {
                // Reflecting away from the entry's own direction avoids cancellation.
                double phase = head > NEGLIGIBLE ? a.data[pivot + part] / head : 1 - part;
                vectors.data[h + row * parts + part] = phase * (head + norm);
                a.data[pivot + part] = -phase * norm;
            }
            vectors.scale(count, 1 / Math.sqrt(norm * (norm + head)));
        }
        vectors.pairWithI(count);
        known.clear(count / block);
        count += parts;
        return vectors.columns(skip, count - parts, count);
    }

    /** Applies some real reflections, such as {@link #append} returns, to one column and in their order. */
    static void reflect(Simd simd, Columns h, Dense a, int col) {
        for (int r = 0; r < h.count; r++) {
            reflect(simd, h, r, a.data, a.at(col) + a.length() - h.length);
        }
    }

    private static void reflect(Simd simd, Columns h, int r, double[] z, int at) {
        simd.axpy(-simd.dot(h.data, h.at(r), z, at, h.length), h.data, h.at(r), z, at, h.length);
    }

    /** How many reflections are best applied together. */
    int blockSize() {
        return block / parts;
    }

    /** Z = H1 H2 ... Z. */
    public void applyTo(Columns z) {
        applyTo(z, false);
    }

    /** @param upper whether Z is upper triangular, so that each reflection leaves the columns before its row alone */
    void applyTo(Columns z, boolean upper) {
        for (int first = (count - 1) / block * block; first >= 0 && count > 0; first -= block) {
            Columns h = span(first, Math.min(count, first + block));
            Columns target = z.range(upper ? Math.min(first / parts, z.count) : 0, z.count);
            if (known.get(first / block) || target.count * parts > (upper ? 2 : 1) * FEW) {
                apply(h, triangle(first, h).columns(0, 0, h.count), target);
                continue;
            }
            for (int r = h.count - 1; r >= 0; r--) {
                for (int j = upper ? r / parts : 0; j < target.count; j++) {
                    reflect(simd, h, r, z.data, target.at(j) + z.length - h.length);
                }
            }
        }
    }

    /** Applies the latest reflections to Z in the order in which they were appended; at most a block of them. */
    void applyLatest(int reflections, Columns z) {
        int first = count - reflections * parts;
        Columns h = span(first, count);
        if (z.count * parts > FEW / 2) {
            apply(h, transposed.adjoint(triangle(first, h)).columns(), z);
            return;
        }
        for (int r = 0; r < h.count; r++) {
            for (int j = 0; j < z.count; j++) {
                reflect(simd, h, r, z.data, z.at(j) + z.length - h.length);
            }
        }
    }

    /** X = X H1 H2 ..., for an X with a column for each row of the reflections. */
    void applyFromRight(Columns x) {
        for (int first = 0; first < count; first += block) {
            Columns h = span(first, Math.min(count, first + block));
            // Of the pairs h, i h, every other column is the complex vector itself.
            Columns own = new Columns(h.data, h.offset, h.stride * parts, h.length, h.count / parts);
            Columns rest = x.range(skipped(first) / parts, x.count);
            simd.multiplyAdd(
                    triangle(first, h).columns(),
                    adjoint.adjoint(own, rest.count).columns(),
                    weights.reset(h.count, rest.count).columns());
            natural.multiplyAdd(rest, own, products.reset(x.length, own.count).columns());
            natural.multiplyAdd(products.columns(), weights.columns(), rest);
        }
    }

    /** Z += H T H' Z. */
    private void apply(Columns h, Columns t, Columns z) {
        int group = Math.max(2, GROUP_PARTS / h.length / 12) * 12;
        double flops = 4.0 * h.length * h.count * z.count;
        if (z.count > group && simd.canShare(flops)) {
            simd.share(Math.ceilDiv(z.count, group), flops, helper -> {
                Reflectors own = new Reflectors(parts, helper);
                return task -> own.apply(h, t, z.range(task * group, Math.min(z.count, (task + 1) * group)));
            });
            return;
        }
        for (int j = 0; j < z.count; j += group) {
            Columns target = z.part(z.length - h.length, j, Math.min(j + group, z.count));
            real.innerProducts(h, target, products);
            simd.multiplyAdd(
                    t, products.columns(), weights.reset(h.count, target.count).columns());
            real.multiplyAdd(h, weights.columns(), target);
        }
    }

    /** The T with which the reflections from one on are I + H T H' together. That of a block is kept for the next use. */
    private Dense triangle(int first, Columns h) {
        int index = first / block;
        if (first % block != 0 || h.count < Math.min(block, count - first)) {
            return findTriangle(h, partial);
        }
        while (triangles.size() <= index) {
            triangles.add(new Dense(1));
        }
        if (!known.get(index)) {
            findTriangle(h, triangles.get(index));
            known.set(index);
        }
        return triangles.get(index);
    }

    /** Column r is -e_r - T H' h_r. */
    private Dense findTriangle(Columns h, Dense triangle) {
        triangle.identity(h.count, h.count);
        if (h.count > parts) {
            real.upperGram(h, overlaps);
        }
        for (int r = 0; r < h.count; r++) {
            if (r >= parts) {
                simd.combine(
                        triangle.columns(0, 0, r), overlaps.data, overlaps.at(r), 1, triangle.data, triangle.at(r));
            }
            triangle.scale(r, -1);
        }
        return triangle;
    }

    private Columns span(int first, int end) {
        return vectors.columns(skipped(first), first, end);
    }

    private int skipped(int reflection) {
        return (firstRow + reflection / parts) * parts & -Simd.PAD;
    }
}
