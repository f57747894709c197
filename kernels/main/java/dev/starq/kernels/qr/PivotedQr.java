package dev.starq.kernels.qr;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * Householder QR with sorted rows and pivoted columns, which keeps the small rows of a graded matrix accurate. Both
 * permutations are folded into the factors, so that A = Q R.
 */
public final class PivotedQr {

    /** A squared pivot below this share of its row shows that more than the grading makes the matrix ill-conditioned. */
    private static final double DEPENDENT = 1e-20;

    private final Simd simd;
    private final Dense work;
    private final Reflectors reflectors;
    private int[] rowOrder = new int[0];
    private int[] colOrder = new int[0];
    private int steps;

    public PivotedQr(int parts, Simd simd) {
        this.simd = simd;
        this.work = new Dense(parts);
        this.reflectors = new Reflectors(parts, simd);
    }

    /**
     * Factors a tall matrix of norm near 1.
     *
     * @return false, early, if its rows are nearly dependent even when scaled alike: its small values are then noise
     */
    public boolean factor(Dense a) {
        int cols = a.cols(), size = Math.min(a.rows(), cols);
        double[] largest = sortRows(a);
        colOrder = new int[cols];
        double[] norms = new double[cols];
        for (int j = 0; j < cols; j++) {
            colOrder[j] = j;
            norms[j] = work.squaredNorm(simd, j);
        }
        reflectors.reset(a.rows(), size, 0);
        for (steps = 0; steps < size; steps++) {
            int pivot = steps;
            for (int j = steps; j < cols; j++) {
                pivot = norms[colOrder[j]] > norms[colOrder[pivot]] ? j : pivot;
            }
            int chosen = colOrder[pivot];
            if (norms[chosen] < DEPENDENT * largest[rowOrder[steps]] * largest[rowOrder[steps]]) {
                return false;
            }
            if (norms[chosen] < Scaling.NULL) {
                break;
            }
            colOrder[pivot] = colOrder[steps];
            colOrder[steps] = chosen;
            Columns h = reflectors.append(work, chosen);
            for (int j = steps + 1; j < cols; j++) {
                norms[colOrder[j]] = reflect(h, colOrder[j]);
            }
        }
        return true;
    }

    /** Reflects one column. Its norm below the current row is summed anew, since downdating it cancels. */
    private double reflect(Columns h, int col) {
        int skip = work.length() - h.length, at = work.at(col) + skip;
        Reflectors.reflect(simd, h, work, col);
        double sum = simd.dot(work.data, at + Simd.PAD, work.data, at + Simd.PAD, h.length - Simd.PAD);
        for (int i = work.at(steps + 1, col); i < at + Simd.PAD; i++) {
            sum += work.data[i] * work.data[i];
        }
        return sum;
    }

    /** R, with its columns back in the order of A's. */
    public Dense r(Dense out) {
        out.reset(Math.min(work.rows(), work.cols()), work.cols());
        for (int j = 0; j < work.cols(); j++) {
            int col = colOrder[j];
            System.arraycopy(work.data, work.at(col), out.data, out.at(col), Math.min(j + 1, steps) * work.parts);
        }
        return out;
    }

    /** Replaces X by Q X. Call it once for each factorisation: it uses up R. */
    public void multiplyQ(Dense x) {
        work.reset(rowOrder.length, x.cols());
        for (int j = 0; j < x.cols(); j++) {
            x.copyColumn(j, work, j);
        }
        reflectors.applyTo(work.columns());
        permute(work, x.reshape(work.rows(), work.cols()), false);
    }

    /** Returns the largest magnitude of a part in each row of A. */
    private double[] sortRows(Dense a) {
        double[] largest = new double[a.rows()];
        for (int j = 0; j < a.cols(); j++) {
            for (int i = 0; i < a.rows() * a.parts; i++) {
                largest[i / a.parts] = Math.max(largest[i / a.parts], Math.abs(a.data[a.at(j) + i]));
            }
        }
        // The binary exponent is order enough, and fits one long with the index.
        long[] keys = new long[a.rows()];
        for (int i = 0; i < keys.length; i++) {
            keys[i] = (long) -Math.getExponent(largest[i]) << Integer.SIZE | i;
        }
        Arrays.sort(keys);
        rowOrder = new int[keys.length];
        for (int i = 0; i < keys.length; i++) {
            rowOrder[i] = (int) keys[i];
        }
        permute(a, work.reshape(a.rows(), a.cols()), true);
        return largest;
    }

    private void permute(Dense from, Dense to, boolean sorting) {
        for (int j = 0; j < from.cols(); j++) {
            for (int i = 0; i < rowOrder.length; i++) {
                int origin = from.at(sorting ? rowOrder[i] : i, j), target = to.at(sorting ? i : rowOrder[i], j);
                to.data[target] = from.data[origin];
                to.data[target + to.parts - 1] = from.data[origin + to.parts - 1];
            }
        }
    }
}
