package dev.starq.kernels.lu;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.pack.Dense;
import java.util.Arrays;

/**
 * Solves with a triangle I - N, of which a matrix holds N. The triangle is halved until a block is one padded vector high,
 * so that matrix products do nearly all of the work. The right-hand sides X are the columns {@code first} up to {@code end} of
 * the same matrix.
 */
final class Triangular {

    private final int parts;
    private final Gemm gemm;
    private final Dense inverseDiagonal;
    /** A diagonal block of N as a real matrix, row by row, in the order of the substitution. */
    private final double[] block = new double[PAD * PAD];

    Triangular(int parts, Workspace workspace) {
        this.parts = parts;
        gemm = Gemm.of(workspace);
        inverseDiagonal = new Dense(parts);
    }

    /** Where to halve a range that starts at a whole vector; its end if it is one block. */
    int middle(int from, int to) {
        int unit = PAD / parts;
        return to - from <= unit ? to : from + Math.ceilDiv(to - from, 2 * unit) * unit;
    }

    /** Replaces the rows {@code from} up to {@code to} of X, with the part of A below its diagonal. */
    void solveLower(Dense a, int from, int to, int first, int end) {
        int middle = middle(from, to);
        if (middle == to) {
            substitute(a, from, to, first, end, false);
        } else {
            solveLower(a, from, middle, first, end);
            eliminate(a, from, middle, middle, to, first, end);
            solveLower(a, middle, to, first, end);
        }
    }

    /** Replaces the leading rows of X by the solution for the upper triangle of A, which it uses up. */
    void solveUpper(Dense a, int size, int first, int end) {
        double[] reciprocals = inverseDiagonal.reshape(size, 1).data;
        for (int j = 0; j < size; j++) {
            int diagonal = a.at(j, j);
            double squares = a.squaredAt(diagonal),
                    re = a.data[diagonal] / squares,
                    im = -a.imaginary(diagonal) / squares;
            Dense.scale(a.data, a.at(j), diagonal, parts, -re, -im);
            reciprocals[j * parts + parts - 1] = im;
            reciprocals[j * parts] = re;
        }
        solveUnitUpper(a, 0, size, first, end);
        for (int j = first; j < end; j++) {
            Entrywise.multiply(a.data, a.at(j), reciprocals, size * parts, parts);
        }
    }

    private void solveUnitUpper(Dense a, int from, int to, int first, int end) {
        int middle = middle(from, to);
        if (middle == to) {
            substitute(a, from, to, first, end, true);
        } else {
            solveUnitUpper(a, middle, to, first, end);
            eliminate(a, middle, to, from, middle, first, end);
            solveUnitUpper(a, from, middle, first, end);
        }
    }

    /** X[top:bottom] += A[top:bottom, from:to] X[from:to]. */
    void eliminate(Dense a, int from, int to, int top, int bottom, int first, int end) {
        int padded = Dense.padded(bottom * parts) / parts;
        gemm.add(
                1,
                gemm.a(a).rows(top, padded).columns(from, to),
                gemm.b(a).rows(from, to).columns(first, end),
                gemm.c(a).rows(top, padded).columns(first, end));
    }

    private void substitute(Dense a, int from, int to, int first, int end, boolean upper) {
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
            substitute(block, a.data, a.at(j) + from * parts + (upper ? PAD - 1 : 0), step);
        }
    }

    /** Written out, so that the unknowns stay in registers. */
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
