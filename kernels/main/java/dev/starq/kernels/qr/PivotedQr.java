package dev.starq.kernels.qr;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import java.util.Arrays;

/**
 * Householder QR with sorted rows and pivoted columns, which keeps the small rows of a graded matrix accurate. Both
 * permutations are folded into the factors, so that A = Q R.
 */
public final class PivotedQr {

    /** A squared pivot below this share of its row shows that more than the grading makes the matrix ill-conditioned. */
    private static final double DEPENDENT = 1e-20;

    private final Gate gate;
    private final Dense work;
    private final Reflectors reflectors;
    private int[] rowOrder = new int[0];
    private int[] colOrder = new int[0];
    private int steps;

    /** The largest magnitude of a part in each row of A, and the squared norm of what is left of each column. */
    private double[] largest = new double[0], norms = new double[0];

    /** This says for each binary exponent, descending, where the rows with that exponent go. */
    private int[] places = new int[0];

    public PivotedQr(int parts, Workspace workspace) {
        gate = workspace.gate();
        work = new Dense(parts);
        reflectors = new Reflectors(parts, workspace);
    }

    /**
     * Factors a tall matrix of norm near 1.
     *
     * @return false, early, if its rows are nearly dependent even when scaled alike: its small values are then noise
     */
    public boolean factor(Dense a) {
        int cols = a.cols(), size = Math.min(a.rows(), cols);
        sortRows(a);
        if (colOrder.length < cols) {
            colOrder = new int[cols];
            norms = new double[cols];
        }
        for (int j = 0; j < cols; j++) {
            colOrder[j] = j;
            norms[j] = Dot.squaredNorm(gate, work, j);
        }
        reflectors.reset(a.rows(), size, 0);
        for (steps = 0; steps < size; steps++) {
            int pivot = steps;
            for (int j = steps; j < cols; j++) {
                pivot = norms[j] > norms[pivot] ? j : pivot;
            }
            int chosen = colOrder[pivot];
            if (norms[pivot] < DEPENDENT * largest[rowOrder[steps]] * largest[rowOrder[steps]]) {
                return false;
            }
            if (norms[pivot] < Scaling.NULL) {
                break;
            }
            colOrder[pivot] = colOrder[steps];
            colOrder[steps] = chosen;
            work.swapColumns(steps, pivot);
            reflectors.append(work, steps);
            reflectors.applyLast(work, steps + 1);
            // The norms are summed anew, since downdating them cancels.
            for (int j = steps + 1; j < cols; j++) {
                norms[j] = Dot.squares(gate, work.data, work.at(steps + 1, j), work.at(work.rows(), j));
            }
        }
        return true;
    }

    /** Returns R, with its columns back in the order of A's. */
    public Dense r(Dense out) {
        out.reset(Math.min(work.rows(), work.cols()), work.cols());
        for (int j = 0; j < work.cols(); j++) {
            System.arraycopy(work.data, work.at(j), out.data, out.at(colOrder[j]), Math.min(j + 1, steps) * work.parts);
        }
        return out;
    }

    /** Replaces X by Q X. Call it once for each factorisation: it uses up R. */
    public void multiplyQ(Dense x) {
        work.reset(work.rows(), x.cols());
        for (int j = 0; j < x.cols(); j++) {
            x.copyColumn(j, work, j);
        }
        reflectors.applyTo(work, 0);
        permute(work, x.reshape(work.rows(), work.cols()), false);
    }

    /** Copies A with its large rows first. The binary exponent is order enough, so they are sorted by counting. */
    private void sortRows(Dense a) {
        int rows = a.rows();
        if (rowOrder.length < rows) {
            rowOrder = new int[rows];
            largest = new double[rows];
            places = new int[Double.MAX_EXPONENT - Double.MIN_EXPONENT + 3];
        }
        Arrays.fill(largest, 0, rows, 0);
        for (int j = 0; j < a.cols(); j++) {
            for (int i = 0; i < rows * a.parts; i++) {
                largest[i / a.parts] = Math.max(largest[i / a.parts], Math.abs(a.data[a.at(j) + i]));
            }
        }
        Arrays.fill(places, 0);
        for (int i = 0; i < rows; i++) {
            places[Double.MAX_EXPONENT - Math.getExponent(largest[i]) + 1]++;
        }
        for (int rank = 1; rank < places.length; rank++) {
            places[rank] += places[rank - 1];
        }
        for (int i = 0; i < rows; i++) {
            rowOrder[places[Double.MAX_EXPONENT - Math.getExponent(largest[i])]++] = i;
        }
        permute(a, work.reshape(rows, a.cols()), true);
    }

    private void permute(Dense from, Dense to, boolean sorting) {
        for (int j = 0; j < from.cols(); j++) {
            for (int i = 0; i < from.rows(); i++) {
                int origin = from.at(sorting ? rowOrder[i] : i, j);
                to.set(sorting ? i : rowOrder[i], j, from.data[origin], from.imaginary(origin));
            }
        }
    }
}
