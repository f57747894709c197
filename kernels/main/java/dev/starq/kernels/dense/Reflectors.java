package dev.starq.kernels.dense;

import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * A product of Householder reflections I - h h', each with |h|^2 = 2 or h = 0.
 *
 * <p>A complex reflection is kept as the two real ones of h and i h, whose product it is.
 */
public final class Reflectors {

    /** Below this squared norm, products underflow; such a tail is nothing beside a matrix of norm 1. */
    private static final double NEGLIGIBLE = 1e-290;

    private static final int BLOCK = 16;

    private final Simd simd;
    private final int parts;
    private final Dense vectors;
    private final Dense overlaps = new Dense(1);
    private final Dense triangle = new Dense(1);
    private final Dense products = new Dense(1);
    private final Dense weights = new Dense(1);
    private int count;
    private int firstRow;

    public Reflectors(int parts, Simd simd) {
        this.simd = simd;
        this.parts = parts;
        this.vectors = new Dense(parts);
    }

    /** Starts an empty product whose first reflection will leave the rows before {@code row} alone. */
    public void reset(int rows, int capacity, int row) {
        vectors.reshape(rows, (long) capacity * parts);
        count = 0;
        firstRow = row;
    }

    /**
     * Appends the reflection that clears a column below the next row, and puts the new entry of that row in place.
     * The entries below it are left for the caller to ignore.
     *
     * @return h and, if complex, i h; without the whole vectors of zeros at their top
     */
    public Columns append(Dense a, int col) {
        int row = firstRow + count / parts, pivot = a.at(row, col), h = vectors.at(count);
        int below = (row + 1) * parts, skip = skipped(count);
        Arrays.fill(vectors.data, h, h + below, 0);
        System.arraycopy(a.data, a.at(col) + below, vectors.data, h + below, a.length() - below);
        double tail = simd.dot(vectors.data, h + skip, vectors.data, h + skip, a.length() - skip);
        if (tail < NEGLIGIBLE) {
            Arrays.fill(vectors.data, h, h + a.length(), 0);
        } else {
            double head = parts == 1 ? Math.abs(a.data[pivot]) : Math.hypot(a.data[pivot], a.data[pivot + 1]);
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
        count += parts;
        return vectors.columns(skip, count - parts, count);
    }

    /** Z = H1 H2 ... Z, a block of reflections at a time so that matrix products do the work. */
    public void applyTo(Dense z) {
        for (int end = count; end > 0; end -= BLOCK) {
            int first = Math.max(0, end - BLOCK), size = end - first, skip = skipped(first);
            Columns block = vectors.columns(skip, first, end), target = z.columns(skip, 0, z.cols());
            simd.addInnerProducts(block, block, overlaps.reset(BLOCK, BLOCK).columns(), 1);
            simd.addInnerProducts(block, target, products.reset(BLOCK, z.cols()).columns(), 0);
            simd.multiplyAdd(
                    triangle(size),
                    products.columns(),
                    weights.reset(BLOCK, z.cols()).columns());
            simd.multiplyAdd(block, weights.columns(), target);
        }
    }

    /** The T with which a block of reflections is I + H T H'. Column r is -e_r - T H' h_r. */
    private Columns triangle(int size) {
        triangle.identity(BLOCK, BLOCK);
        for (int r = 0; r < size; r++) {
            simd.combine(triangle.columns(0, 0, r), overlaps.data, overlaps.at(r), 1, triangle.data, triangle.at(r));
            triangle.scale(r, -1);
        }
        return triangle.columns(0, 0, size);
    }

    private int skipped(int reflection) {
        return (firstRow + reflection / parts) * parts & -Simd.PAD;
    }
}
