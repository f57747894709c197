package dev.starq.kernels.dense;

import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * Householder QR. With pivoting it sorts the rows and pivots the columns, which keeps the small rows and columns of a
 * graded matrix accurate; both permutations are folded into the factors, so that A = Q R either way.
 */
public final class Qr {

    /** The squared norm under which a column of a matrix of norm 1 counts as zero. Its products would underflow. */
    public static final double NULL = 1e-280;

    private final Simd simd;
    private final boolean pivoting;
    private final Dense work;
    private final Reflectors reflectors;
    private int[] rowOrder = new int[0];
    private int[] colOrder = new int[0];
    private int steps;

    public Qr(int parts, boolean pivoting, Simd simd) {
        this.pivoting = pivoting;
        this.simd = simd;
        this.work = new Dense(parts);
        this.reflectors = new Reflectors(parts, simd);
    }

    /** Factors a matrix of norm near 1 or below. */
    public void factor(Dense a) {
        factor(a, 0);
    }

    /** The same, but takes the rest for zero once its norm is below {@code negligible}. Returns that norm, or 0. */
    public double factor(Dense a, double negligible) {
        int cols = a.cols(), size = Math.min(a.rows(), cols);
        sortRows(a);
        colOrder = new int[cols];
        double[] norms = new double[cols];
        for (int j = 0; j < cols; j++) {
            colOrder[j] = j;
            norms[j] = work.squaredNorm(simd, j);
        }
        reflectors.reset(a.rows(), size, 0);
        for (steps = 0; steps < size; steps++) {
            int pivot = steps;
            double rest = 0;
            for (int j = steps; pivoting && j < cols; j++) {
                rest += norms[colOrder[j]];
                pivot = norms[colOrder[j]] > norms[colOrder[pivot]] ? j : pivot;
            }
            int chosen = colOrder[pivot];
            if (pivoting && (norms[chosen] < NULL || rest < negligible * negligible)) {
                return norms[chosen] < NULL ? 0 : Math.sqrt(rest);
            }
            colOrder[pivot] = colOrder[steps];
            colOrder[steps] = chosen;
            Columns h = reflectors.append(work, chosen);
            for (int j = steps + 1; j < cols; j++) {
                norms[colOrder[j]] = reflect(h, colOrder[j]);
            }
        }
        return 0;
    }

    /** Reflects one column. Its norm below the current row is summed anew, since downdating it cancels. */
    private double reflect(Columns h, int col) {
        int skip = work.length() - h.length, at = work.at(col) + skip;
        for (int part = 0; part < h.count; part++) {
            simd.axpy(
                    -simd.dot(h.data, h.at(part), work.data, at, h.length),
                    h.data,
                    h.at(part),
                    work.data,
                    at,
                    h.length);
        }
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

    /** Sets {@code out} to Q X. Call it once for each factorisation: it uses up R. */
    public void multiplyQ(Dense x, Dense out) {
        work.reset(rowOrder.length, x.cols());
        for (int j = 0; j < x.cols(); j++) {
            x.copyColumn(j, work, j);
        }
        reflectors.applyTo(work);
        out.reshape(work.rows(), work.cols());
        permute(work, out, false);
    }

    private void sortRows(Dense a) {
        double[] largest = new double[a.rows()];
        for (int j = 0; pivoting && j < a.cols(); j++) {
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
