package dev.starq.kernels.lu;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;

/** Gaussian elimination with partial pivoting, by halving the columns. It leaves U, and below it minus the multipliers. */
final class Lu {

    private static final int SWAP_COLS = 48;

    /** The low bits of a magnitude that give way to its row in the search for a pivot. No square that fits an array has more rows. */
    private static final long ROW_BITS = 0xFFFF;

    private final int parts;
    private final Gate gate;
    private final Triangular triangular;
    private int[] pivots = new int[0];
    /** The entries of U that one column has within its panel. */
    private final double[] solved = new double[PAD];

    Lu(int parts, Triangular triangular, Gate gate) {
        this.gate = gate;
        this.parts = parts;
        this.triangular = triangular;
    }

    /** Factors a square matrix of moderate norm in place. Returns false if a pivot is zero. */
    boolean factor(LuFactors lu) {
        int size = lu.matrix.rows();
        pivots = lu.pivots = lu.pivots.length == size ? lu.pivots : new int[size];
        return factor(lu.matrix, 0, size);
    }

    /** Does the row operations of a factorisation on X. */
    void eliminate(LuFactors lu, Dense x) {
        pivots = lu.pivots;
        swapOutside(x, 0, x.rows(), 0, x.cols());
        triangular.solveLower(lu.matrix, 0, x.rows(), x, 0, x.cols());
    }

    private boolean factor(Dense a, int from, int to) {
        int middle = triangular.middle(from, to);
        if (middle == to) {
            return factorPanel(a, from, to);
        }
        if (!factor(a, from, middle)) {
            return false;
        }

        triangular.solveLower(a, from, middle, a, middle, to);
        triangular.eliminate(a, from, middle, middle, a.rows(), a, middle, to);
        return factor(a, middle, to);
    }

    /** Each column takes the updates of those before it at once, when its turn comes. */
    private boolean factorPanel(Dense a, int from, int to) {
        for (int j = from; j < to; j++) {
            update(a, from, j);
            pivots[j] = largest(a, j);
            swapRows(a, j, pivots[j], from, to);
            int diagonal = a.at(j, j);
            double squares = a.squaredAt(diagonal), re = a.data[diagonal], im = a.imaginary(diagonal);
            if (squares < Scaling.NULL) {
                return false;
            }
            Dense.scale(a.data, diagonal + parts, a.at(a.rows(), j), parts, -re / squares, im / squares);
        }
        swapOutside(a, from, to, 0, from);
        swapOutside(a, from, to, to, a.cols());
        return true;
    }

    private void update(Dense a, int from, int col) {
        int skip = from * parts, top = a.at(col) + skip, count = (col - from) * parts;
        System.arraycopy(a.data, top, solved, 0, count);
        triangular.substitute(a, from, col, solved, 0, false);
        Combination.add(gate, a, skip, from, col, solved, 0, parts, a.data, top);
        // The product has run over whole vectors, and so over these rows of U too.
        System.arraycopy(solved, 0, a.data, top, count);
    }

    /** Repeats the swaps of a panel on other columns, some at a time, whose rows then stay in L1. */
    private void swapOutside(Dense a, int from, int to, int firstCol, int endCol) {
        for (int first = firstCol; first < endCol; first += SWAP_COLS) {
            for (int j = from; j < to; j++) {
                swapRows(a, j, pivots[j], first, Math.min(first + SWAP_COLS, endCol));
            }
        }
    }

    /** Returns the row of the largest entry of a column, from its diagonal down. A branch here would be a coin toss. */
    private int largest(Dense a, int col) {
        long best = 0;
        for (int row = col, at = a.at(col, col); row < a.rows(); row++, at += parts) {
            long size = Double.doubleToRawLongBits(Math.abs(a.data[at]) + Math.abs(a.imaginary(at)));
            best = Math.max(best, (size | ROW_BITS) - row);
        }
        return (int) (~best & ROW_BITS);
    }

    private void swapRows(Dense a, int row, int other, int from, int to) {
        double[] data = a.data;
        int distance = (other - row) * parts;
        for (int part = 0; part < parts && distance != 0; part++) {
            for (int at = a.at(row, from) + part, end = a.at(to), stride = a.stride(); at < end; at += stride) {
                double entry = data[at];
                data[at] = data[at + distance];
                data[at + distance] = entry;
            }
        }
    }
}
