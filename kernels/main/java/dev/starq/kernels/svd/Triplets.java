package dev.starq.kernels.svd;

import dev.starq.kernels.Element;
import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.qr.Completion;
import dev.starq.kernels.simd.Simd;

/**
 * Turns what Jacobi leaves into singular triplets. Each right vector follows the rule of {@link Signs}. Values descend,
 * and equal ones go by the row of its pivot.
 */
final class Triplets {

    /** As many as Jacobi had columns. */
    double[] values = new double[0];

    private final Simd simd;
    private final Signs signs;
    private final Completion completion;

    Triplets(Element element, Completion completion, Simd simd) {
        this.simd = simd;
        this.signs = new Signs(element);
        this.completion = completion;
    }

    /**
     * Takes A = U V' in the first {@code count} columns, which are orthogonal in one factor and orthonormal in the other,
     * and leaves the singular vectors in their place. Columns that are null or missing are completed.
     */
    void arrange(Dense u, Dense v, int count, boolean leftHasLengths, int uCols, int vCols) {
        Dense scaled = leftHasLengths ? u : v, unit = leftHasLengths ? v : u;
        int nonzero = 0;
        double[] lengths = new double[count];
        int[] order = new int[count];
        for (int j = 0; j < count; j++) {
            double squares = scaled.squaredNorm(simd, j);
            if (squares >= Scaling.NULL) {
                // Each reflection and rotation has stretched both columns alike, by a rounding error.
                double length = Math.sqrt(squares), stretch = Math.sqrt(unit.squaredNorm(simd, j));
                lengths[j] = length / stretch;
                scaled.scale(j, 1 / length);
                unit.scale(j, 1 / stretch);
                nonzero++;
            }
            // An insertion sort, since the columns come almost in order.
            int place = j;
            for (; place > 0 && precedes(j, order[place - 1], lengths, v); place--) {
                order[place] = order[place - 1];
            }
            order[place] = j;
        }
        values = new double[count];
        for (int j = 0; j < count; j++) {
            values[j] = lengths[order[j]];
        }
        permute(u, v, order);
        completion.complete(u.withColumns(uCols), Math.min(uCols, leftHasLengths ? nonzero : count));
        completion.complete(v.withColumns(vCols), Math.min(vCols, leftHasLengths ? count : nonzero));
        for (int j = 0; j < vCols; j++) {
            signs.orient(v.data, v.at(j), v.rows(), u.data, u.at(j), j < uCols ? u.rows() : 0);
        }
    }

    /** Null columns keep their order. */
    private boolean precedes(int a, int b, double[] lengths, Dense v) {
        if (lengths[a] != lengths[b] || lengths[a] == 0) {
            return lengths[a] > lengths[b];
        }
        return signs.pivot(v.data, v.at(a), v.rows()) < signs.pivot(v.data, v.at(b), v.rows());
    }

    /** Brings column {@code order[j]} to place j, one cycle at a time, and uses up the order. */
    private static void permute(Dense u, Dense v, int[] order) {
        for (int start = 0; start < order.length; start++) {
            int place = start;
            for (int from = order[place]; from != start; from = order[place]) {
                u.swapColumns(place, from);
                v.swapColumns(place, from);
                order[place] = place;
                place = from;
            }
            order[place] = place;
        }
    }
}
