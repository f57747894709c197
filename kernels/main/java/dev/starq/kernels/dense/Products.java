package dev.starq.kernels.dense;

import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;

/** Products of real or complex scratch matrices, blocked for the cache. */
public final class Products {

    /** The parts of the left operand that one step goes over again and again: half of a 1 MB L2. */
    private static final int BLOCK = 64 * 1024;

    /** A panel of the left operand this deep stays in L1. */
    private static final int DEPTH = 160;

    private final Simd simd;
    private final Dense expanded = new Dense(2);

    public Products(Simd simd) {
        this.simd = simd;
    }

    /** C += A B, for a C that has its shape. */
    public void multiplyAdd(Dense a, Dense b, Dense c) {
        Columns left = real(a);
        for (int k = 0; k < left.count; k += DEPTH) {
            int end = Math.min(k + DEPTH, left.count);
            for (int j = 0; j < c.cols(); j += BLOCK / DEPTH) {
                int last = Math.min(j + BLOCK / DEPTH, c.cols());
                simd.multiplyAdd(left.part(0, k, end), b.columns(k, j, last), c.columns(0, j, last));
            }
        }
    }

    /** The upper triangle of A' A. Below the diagonal C holds anything. */
    public Dense upperGram(Dense a, Dense c) {
        Columns left = real(a), right = a.columns();
        c.reshape(a.cols(), a.cols());
        int block = Math.max(1, BLOCK / left.length / 24) * 24;
        for (int i = 0; i < left.count; i += block) {
            int end = Math.min(i + block, left.count), first = i / c.parts;
            Columns out = new Columns(c.data, c.at(first) + i, c.stride(), 0, right.count - first);
            simd.innerProducts(left.part(0, i, end), right.part(0, first, right.count), out, c.parts);
        }
        return c;
    }

    /** Fills the lower triangle of a Hermitian matrix from the upper one. */
    public static void mirror(Dense c) {
        double[] data = c.data;
        int size = c.cols(), parts = c.parts, stride = c.stride();
        for (int j = 0; j < size; j++) {
            for (int to = c.at(j + 1, j), from = c.at(j, j + 1), end = c.at(size, j);
                    to < end;
                    to += parts, from += stride) {
                data[to] = data[from];
                if (parts == 2) {
                    data[to + 1] = -data[from + 1];
                }
            }
            if (parts == 2) {
                data[c.at(j, j) + 1] = 0;
            }
        }
    }

    /** A as real columns: a complex column a becomes the pair a, i a. */
    private Columns real(Dense a) {
        if (a.parts == 1) {
            return a.columns();
        }
        expanded.reshape(a.rows(), 2L * a.cols());
        for (int j = 0; j < a.cols(); j++) {
            a.copyColumn(j, expanded, 2 * j);
            expanded.pairWithI(2 * j);
        }
        return expanded.columns();
    }
}
