package dev.starq.kernels.dense;

import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;

/** Products of real or complex scratch matrices, blocked for the cache. */
public final class Products {

    /** The parts of the left operand that one step of a Gram matrix goes over again and again: 256 kB of L2. */
    private static final int BLOCK = 32 * 1024;

    /** A Gram matrix takes this many parts of each column at a time: the columns of one tile then stay in L1. */
    private static final int GRAM_CHUNK = 640;

    /** A panel of the left operand this deep stays in L1. */
    private static final int DEPTH = 160;

    /** A block of the left operand this high stays in L2, beside blocks of the other two this wide. */
    private static final int HEIGHT = 192;

    private static final int WIDTH = 48;

    private static final int MIRROR_ROWS = 64;

    /** Threads share a large product in pieces of so many rows, or columns. No sum is split, so no bit changes. */
    private static final int SHARED_ROWS = 96;

    private static final int SHARED_COLS = 48;

    private interface Rows {
        void run(Products own, int top, int bottom);
    }

    private final int parts;
    private final Simd simd;
    private final Dense expanded = new Dense(2);
    private final Dense strip = new Dense(1);

    public Products(int parts, Simd simd) {
        this.parts = parts;
        this.simd = simd;
    }

    /** C += A B, for a C that has its shape. */
    public void multiplyAdd(Dense a, Dense b, Dense c) {
        multiplyAdd(a.columns(), b.columns(), c.columns());
    }

    /** C += A B. */
    public void multiplyAdd(Columns a, Columns b, Columns c) {
        multiplyAdd(a, b, c, false);
    }

    /** Writes A B where A starts. If it is wider than A, there must be room for it. */
    public void multiplyInPlace(Columns a, Columns b) {
        if (a.length > SHARED_ROWS && simd.canShare(flops(a, b))) {
            shareRows(a, b, (own, top, bottom) -> own.multiplyInPlace(a.rows(top, bottom), b));
            return;
        }
        for (int top = 0; top < a.length; top += HEIGHT) {
            Columns rows = a.rows(top, Math.min(top + HEIGHT, a.length));
            multiplyAdd(rows, b, strip.reset(rows.length, b.count).columns());
            for (int j = 0; j < b.count; j++) {
                System.arraycopy(strip.data, strip.at(j), rows.data, rows.at(j), rows.length);
            }
        }
    }

    /** A += A B for a square B whose leading block, of so many rows and columns, is zero. */
    public void addStep(Columns a, Columns b, int zeros) {
        addStep(a, b, zeros, false);
    }

    /** A += A B for an upper triangular B. */
    public void addTriangularStep(Columns a, Columns b) {
        addStep(a, b, 0, true);
    }

    private void addStep(Columns a, Columns b, int zeros, boolean upper) {
        if (a.length > SHARED_ROWS && simd.canShare(flops(a, b))) {
            shareRows(a, b, (own, top, bottom) -> own.addStep(a.rows(top, bottom), b, zeros, upper));
            return;
        }
        for (int top = 0; top < a.length; top += HEIGHT) {
            Columns rows = a.rows(top, Math.min(top + HEIGHT, a.length));
            // A small step is summed first and added once, or each of its terms would be rounded away.
            Columns step = strip.reset(rows.length, b.count).columns();
            multiplyAdd(rows.range(0, zeros), b.range(zeros, b.count), step.range(zeros, b.count));
            multiplyAdd(rows.range(zeros, a.count), b.part(zeros * parts, 0, b.count), step, upper);
            for (int j = 0; j < b.count; j++) {
                simd.axpy(1, step.data, step.at(j), rows.data, rows.at(j), rows.length);
            }
        }
    }

    private void multiplyAdd(Columns a, Columns b, Columns c, boolean upper) {
        if (a.length > SHARED_ROWS && simd.canShare(flops(a, c))) {
            shareRows(a, c, (own, top, bottom) -> own.multiplyAdd(a.rows(top, bottom), b, c.rows(top, bottom), upper));
            return;
        }
        for (int top = 0; top < a.length; top += HEIGHT) {
            int bottom = Math.min(top + HEIGHT, a.length);
            for (int k = 0; k < a.count; k += DEPTH / parts) {
                Columns block = real(a.rows(top, bottom).range(k, Math.min(k + DEPTH / parts, a.count)));
                for (int j = upper ? k : 0; j < c.count; j += WIDTH) {
                    int last = Math.min(j + WIDTH, c.count);
                    simd.multiplyAdd(
                            upper ? block.range(0, Math.min(block.count, (last - k) * parts)) : block,
                            b.part(k * parts, j, last),
                            c.rows(top, bottom).range(j, last));
                }
            }
        }
    }

    /** The upper triangle of A' A. Below the diagonal C holds anything. */
    public Dense upperGram(Columns a, Dense c) {
        return addUpperGram(a, c.reset(a.count, a.count));
    }

    /** Adds the same to a C that has its shape. */
    public Dense addUpperGram(Columns a, Dense c) {
        addInnerProducts(a, a, c.columns(), true);
        return c;
    }

    /** Sets C to A' B. */
    public Dense innerProducts(Columns a, Columns b, Dense c) {
        addInnerProducts(a, b, c.reset(a.count, b.count).columns(), false);
        return c;
    }

    /** C += A' B. */
    public void addInnerProducts(Columns a, Columns b, Columns c) {
        addInnerProducts(a, b, c, false);
    }

    private void addInnerProducts(Columns a, Columns b, Columns c, boolean upper) {
        if (a.count > SHARED_COLS && simd.canShare(flops(a, b) / (upper ? 2 : 1))) {
            simd.share(Math.ceilDiv(a.count, SHARED_COLS), flops(a, b), helper -> {
                Products own = new Products(parts, helper);
                return task -> {
                    int i = task * SHARED_COLS, first = upper ? i : 0;
                    Columns some = a.range(i, Math.min(i + SHARED_COLS, a.count));
                    own.addInnerProducts(some, b.range(first, b.count), c.part(i * parts, first, b.count), upper);
                };
            });
            return;
        }
        int chunk = Simd.padded(Math.ceilDiv(a.length, Math.max(1, Math.ceilDiv(a.length, GRAM_CHUNK))));
        for (int top = 0; top < a.length; top += chunk) {
            int bottom = Math.min(top + chunk, a.length), block = BLOCK / (bottom - top) / 12 * 12 / parts;
            for (int i = 0; i < a.count; i += block) {
                int first = upper ? i : 0;
                simd.addInnerProducts(
                        real(a.rows(top, bottom).range(i, Math.min(i + block, a.count))),
                        b.rows(top, bottom).range(first, b.count),
                        c.part(i * parts, first, b.count),
                        upper ? parts : 0);
            }
        }
    }

    private double flops(Columns a, Columns b) {
        return 2.0 * parts * a.length * a.count * b.count;
    }

    private void shareRows(Columns a, Columns b, Rows work) {
        simd.share(Math.ceilDiv(a.length, SHARED_ROWS), flops(a, b), helper -> {
            Products own = new Products(parts, helper);
            return task -> work.run(own, task * SHARED_ROWS, Math.min(a.length, (task + 1) * SHARED_ROWS));
        });
    }

    /** Fills the lower triangle of a Hermitian matrix from the upper one. */
    public static void mirror(Dense c) {
        double[] data = c.data;
        int size = c.cols(), parts = c.parts, stride = c.stride();
        // A band of rows at a time, so that the cache lines and pages that it reads across are used whole.
        for (int top = 0; top < size; top += MIRROR_ROWS) {
            int bottom = Math.min(top + MIRROR_ROWS, size);
            for (int j = 0; j < bottom; j++) {
                int first = Math.max(top, j + 1);
                for (int to = c.at(first, j), from = c.at(j, first), end = c.at(bottom, j);
                        to < end;
                        to += parts, from += stride) {
                    data[to] = data[from];
                    if (parts == 2) {
                        data[to + 1] = -data[from + 1];
                    }
                }
            }
        }
        for (int j = 0; parts == 2 && j < size; j++) {
            data[c.at(j, j) + 1] = 0;
        }
    }

    /** A as real columns: a complex column a becomes the pair a, i a. */
    private Columns real(Columns a) {
        if (parts == 1) {
            return a;
        }
        expanded.reshape(a.length / 2, 2L * a.count);
        for (int j = 0; j < a.count; j++) {
            System.arraycopy(a.data, a.at(j), expanded.data, expanded.at(2 * j), a.length);
            expanded.pairWithI(2 * j);
        }
        return expanded.columns();
    }
}
