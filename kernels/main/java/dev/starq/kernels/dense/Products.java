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

    private final Simd simd;
    private final Dense expanded = new Dense(2);

    public Products(Simd simd) {
        this.simd = simd;
    }

    /** C += A B, for a C that has its shape. */
    public void multiplyAdd(Dense a, Dense b, Dense c) {
        Columns left = real(a);
        for (int top = 0; top < left.length; top += HEIGHT) {
            int height = Math.min(HEIGHT, left.length - top);
            for (int k = 0; k < left.count; k += DEPTH) {
                int end = Math.min(k + DEPTH, left.count);
                Columns block = new Columns(left.data, left.at(k) + top, left.stride, height, end - k);
                for (int j = 0; j < c.cols(); j += WIDTH) {
                    int last = Math.min(j + WIDTH, c.cols());
                    Columns sums = new Columns(c.data, c.at(j) + top, c.stride(), height, last - j);
                    simd.multiplyAdd(block, b.columns(k, j, last), sums);
                }
            }
        }
    }

    /** The upper triangle of A' A. Below the diagonal C holds anything. */
    public Dense upperGram(Dense a, Dense c) {
        return addUpperGram(a, c.reset(a.cols(), a.cols()));
    }

    /** Adds the same to a C that has its shape. */
    public Dense addUpperGram(Dense a, Dense c) {
        Columns left = real(a);
        int chunk = Simd.padded(Math.ceilDiv(a.length(), Math.max(1, Math.ceilDiv(a.length(), GRAM_CHUNK))));
        for (int top = 0; top < a.length(); top += chunk) {
            int length = Math.min(chunk, a.length() - top), block = BLOCK / length / 12 * 12;
            for (int i = 0; i < left.count; i += block) {
                int first = i / c.parts, count = a.cols() - first;
                simd.addInnerProducts(
                        new Columns(left.data, left.at(i) + top, left.stride, length, Math.min(block, left.count - i)),
                        new Columns(a.data, a.at(first) + top, a.stride(), length, count),
                        new Columns(c.data, c.at(first) + i, c.stride(), 0, count),
                        c.parts);
            }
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
