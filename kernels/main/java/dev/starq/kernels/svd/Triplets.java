package dev.starq.kernels.svd;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.GramSchmidt;
import dev.starq.kernels.dense.Qr;
import dev.starq.kernels.simd.Simd;

/**
 * Turns what Jacobi leaves into singular triplets, by one rule for order and sign.
 *
 * <p>The pivot of a vector is its first entry of largest magnitude. Each right vector has a real, positive pivot.
 * Values descend, and equal ones go by the row of that pivot.
 */
final class Triplets {

    final Dense u;
    final Dense v;
    /** As many as Jacobi had columns. */
    double[] values = new double[0];

    private final Simd simd;
    private final GramSchmidt gramSchmidt;

    Triplets(int parts, Simd simd) {
        this.simd = simd;
        this.u = new Dense(parts);
        this.v = new Dense(parts);
        this.gramSchmidt = new GramSchmidt(parts, simd);
    }

    /**
     * Takes A = left right', where the columns of one factor are orthogonal and those of the other orthonormal.
     * Columns that are null or missing are completed.
     */
    void arrange(Dense left, Dense right, boolean leftHasLengths, int uCols, int vCols) {
        Dense scaled = leftHasLengths ? left : right;
        int count = scaled.cols(), nonzero = 0;
        double[] lengths = new double[count];
        int[] pivots = new int[count], order = new int[count];
        for (int j = 0; j < count; j++) {
            double squares = scaled.squaredNorm(simd, j);
            if (squares >= Qr.NULL) {
                lengths[j] = Math.sqrt(squares);
                scaled.scale(j, 1 / lengths[j]);
                nonzero++;
            }
            pivots[j] = pivot(right, j);
            // An insertion sort, since the columns come almost in order.
            int place = j;
            for (; place > 0 && precedes(j, order[place - 1], lengths, pivots); place--) {
                order[place] = order[place - 1];
            }
            order[place] = j;
        }
        values = new double[count];
        for (int j = 0; j < count; j++) {
            values[j] = lengths[order[j]];
        }
        gather(left, order, leftHasLengths ? nonzero : count, u.reshape(left.rows(), uCols));
        gather(right, order, leftHasLengths ? count : nonzero, v.reshape(right.rows(), vCols));
        for (int j = 0; j < vCols; j++) {
            orient(v, j, j < nonzero ? pivots[order[j]] : pivot(v, j), j < uCols ? u : v);
        }
    }

    private void gather(Dense from, int[] order, int usable, Dense to) {
        int known = Math.min(usable, to.cols());
        for (int j = 0; j < known; j++) {
            from.copyColumn(order[j], to, j);
        }
        gramSchmidt.complete(to, known);
    }

    private static boolean precedes(int a, int b, double[] lengths, int[] pivots) {
        return lengths[a] > lengths[b] || (lengths[a] == lengths[b] && pivots[a] < pivots[b]);
    }

    static int pivot(Dense a, int col) {
        int pivot = 0;
        double largest = -1;
        for (int i = 0, at = a.at(col); i < a.rows(); i++, at += a.parts) {
            double size = a.squaredAt(at);
            if (size > largest) {
                largest = size;
                pivot = i;
            }
        }
        return pivot;
    }

    /** Makes the pivot of a column real and positive, and turns the same column of a different partner with it. */
    static void orient(Dense a, int col, int pivot, Dense partner) {
        int at = a.at(pivot, col);
        double size = a.parts == 1 ? Math.abs(a.data[at]) : Math.sqrt(a.squaredAt(at));
        double re = a.data[at] / size, im = -a.imaginary(at) / size;
        if (re != 1 || im != 0) {
            a.scale(col, re, im);
            if (partner != a) {
                partner.scale(col, re, im);
            }
            if (a.parts == 2) {
                a.data[at + 1] = 0;
            }
        }
    }
}
