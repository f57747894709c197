package dev.starq.kernels.lu;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import java.util.Arrays;

/**
 * Solves with a triangle I - N, of which a matrix holds N. The triangle is halved until a block is one padded vector high,
 * so that matrix products do nearly all of the work. The right-hand sides X are the columns {@code first} up to {@code end} of
 * a matrix, which may be the same one.
 */
final class Triangular {

    /** With so few real columns in X, or so few multiply-adds, packing for a matrix product does not pay. */
    private static final int FEW = 8, SMALL = 8192;

    /** The hardware prefetcher follows so many columns at once. */
    private static final int STREAMS = 16;

    private final int parts;
    private final Gemm gemm;
    private final Gate gate;
    private final Dense spare;
    /** A diagonal block of N as a real matrix, row by row, in the order of the substitution. */
    private final double[] block = new double[PAD * PAD];

    Triangular(int parts, Workspace workspace) {
        this.parts = parts;
        gemm = Gemm.of(workspace);
        gate = workspace.gate();
        spare = new Dense(parts);
    }

    /** Returns where to halve a range that starts at a whole vector; its end if it is one block. */
    int middle(int from, int to) {
        int unit = PAD / parts;
        return to - from <= unit ? to : from + Math.ceilDiv(to - from, 2 * unit) * unit;
    }

    /** Replaces the rows {@code from} up to {@code to} of X, with the part of A below its diagonal. */
    void solveLower(Dense a, int from, int to, Dense x, int first, int end) {
        int middle = middle(from, to);
        if (middle == to) {
            substitute(a, from, to, x, first, end, false);
        } else {
            solveLower(a, from, middle, x, first, end);
            eliminate(a, from, middle, middle, to, x, first, end);
            solveLower(a, middle, to, x, first, end);
        }
    }

    /** Turns an upper triangle into N, by dividing each column by minus its diagonal entry, and inverts those entries. */
    void prepareUpper(Dense a, int size) {
        for (int j = 0; j < size; j++) {
            int diagonal = a.at(j, j);
            double squares = a.squaredAt(diagonal),
                    re = a.data[diagonal] / squares,
                    im = -a.imaginary(diagonal) / squares;
            Dense.scale(a.data, a.at(j), diagonal, parts, -re, -im);
            a.set(j, j, re, im);
        }
    }

    /** Replaces the leading rows of X by the solution for such a triangle. */
    void solveUpper(Dense a, int size, Dense x, int first, int end) {
        solveUnitUpper(a, 0, size, x, first, end);
        double[] reciprocals = spare.reshape(size, 1).data;
        for (int j = 0; j < size; j++) {
            spare.set(j, 0, a.data[a.at(j, j)], a.imaginary(a.at(j, j)));
        }
        for (int j = first; j < end; j++) {
            Entrywise.multiply(x.data, x.at(j), reciprocals, size * parts, parts);
        }
    }

    private void solveUnitUpper(Dense a, int from, int to, Dense x, int first, int end) {
        int middle = middle(from, to);
        if (middle == to) {
            substitute(a, from, to, x, first, end, true);
        } else {
            solveUnitUpper(a, middle, to, x, first, end);
            eliminate(a, middle, to, from, middle, x, first, end);
            solveUnitUpper(a, from, middle, x, first, end);
        }
    }

    /** Computes X[top:bottom] += A[top:bottom, from:to] X[from:to]. */
    void eliminate(Dense a, int from, int to, int top, int bottom, Dense x, int first, int end) {
        int padded = Dense.padded(bottom * parts) / parts;
        if ((end - first) * parts > FEW
                && (long) (padded - top) * (to - from) * (end - first) * parts * parts > SMALL) {
            gemm.add(
                    1,
                    gemm.a(a).rows(top, padded).columns(from, to),
                    gemm.b(x).rows(from, to).columns(first, end),
                    gemm.c(x).rows(top, padded).columns(first, end));
            return;
        }
        // A few columns of A at a time are streams that the prefetcher follows, and stay in L1 for all of X.
        for (int col = from; col < to; col += STREAMS) {
            for (int j = first, stop = Math.min(to, col + STREAMS); j < end; j++) {
                Combination.add(
                        gate,
                        a,
                        top * parts,
                        padded * parts,
                        col,
                        stop,
                        x.data,
                        x.at(col, j),
                        parts,
                        x.data,
                        x.at(top, j));
            }
        }
    }

    private void substitute(Dense a, int from, int to, Dense x, int first, int end, boolean upper) {
        if (end - first == 1) {
            substitute(a, from, to, x.data, x.at(from, first), upper);
            return;
        }
        Arrays.fill(block, 0);
        // Read backwards, an upper triangle is a lower one.
        int origin = upper ? block.length - 1 : 0, step = upper ? -1 : 1;
        for (int j = from; j < to; j++) {
            for (int i = upper ? from : j + 1; i < (upper ? j : to); i++) {
                int entry = a.at(i, j), at = origin + step * ((i - from) * PAD + j - from) * parts;
                block[at] = a.data[entry];
                if (parts == 2) {
                    block[at + step] = -a.data[entry + 1];
                    block[at + step * PAD] = a.data[entry + 1];
                    block[at + step * (PAD + 1)] = a.data[entry];
                }
            }
        }
        for (int j = first; j < end; j++) {
            substitute(block, x.data, x.at(j) + from * parts + (upper ? PAD - 1 : 0), step);
        }
    }

    /** Substitutes in one column, whose row {@code from} is at an index. It would not repay a copy of the block. */
    void substitute(Dense a, int from, int to, double[] x, int at, boolean upper) {
        double[] n = a.data;
        for (int count = to - from, step = upper ? -1 : 1, k = upper ? count - 1 : 0; k >= 0 && k < count; k += step) {
            double re = x[at + k * parts], im = x[at + k * parts + parts - 1];
            int column = a.at(from, from + k), stop = (upper ? -1 : count) * parts;
            for (int i = (k + step) * parts; i != stop; i += step * parts) {
                if (parts == 1) {
                    x[at + i] += n[column + i] * re;
                } else {
                    x[at + i] += n[column + i] * re - n[column + i + 1] * im;
                    x[at + i + 1] += n[column + i] * im + n[column + i + 1] * re;
                }
            }
        }
    }

    /** The substitution is written out, so that the unknowns stay in registers. */
    private static void substitute(double[] n, double[] x, int at, int step) {
        double x0 = x[at];
        double x1 = x[at + step] + n[8] * x0;
        double x2 = x[at + 2 * step] + n[16] * x0 + n[17] * x1;
        double x3 = x[at + 3 * step] + n[24] * x0 + n[25] * x1 + n[26] * x2;
        double x4 = x[at + 4 * step] + n[32] * x0 + n[33] * x1 + n[34] * x2 + n[35] * x3;
        double x5 = x[at + 5 * step] + n[40] * x0 + n[41] * x1 + n[42] * x2 + n[43] * x3 + n[44] * x4;
        double x6 = x[at + 6 * step] + n[48] * x0 + n[49] * x1 + n[50] * x2 + n[51] * x3 + n[52] * x4 + n[53] * x5;
        double x7 = x[at + 7 * step] + n[56] * x0 + n[57] * x1 + n[58] * x2 + n[59] * x3 + n[60] * x4 + n[61] * x5;
        x[at + step] = x1;
        x[at + 2 * step] = x2;
        x[at + 3 * step] = x3;
        x[at + 4 * step] = x4;
        x[at + 5 * step] = x5;
        x[at + 6 * step] = x6;
        x[at + 7 * step] = x7 + n[62] * x6;
    }
}
