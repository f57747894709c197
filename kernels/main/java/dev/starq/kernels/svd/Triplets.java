package dev.starq.kernels.svd;

import dev.starq.kernels.Element;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.Completion;
import java.util.Arrays;

/**
 * Turns what Jacobi leaves into singular triplets. Each right vector follows the rule of {@link Signs}. Values descend,
 * and equal ones go by the row of its pivot.
 */
final class Triplets {

    /** There are at first as many values as Jacobi had columns. */
    double[] values = new double[0];

    private double[] lengths = new double[0];
    private int[] order = new int[0];
    private Signs signs = Signs.of(Element.FLOAT64);
    private final Gate gate;
    private final Completion completion;

    Triplets(Completion completion, Gate gate) {
        this.gate = gate;
        this.completion = completion;
    }

    /** Sets the type to which the vectors will be rounded. */
    void roundTo(Element element) {
        signs = Signs.of(element);
    }

    /**
     * Takes A = U V' in the first {@code count} columns, which are orthogonal in one factor and orthonormal in the other,
     * and leaves the singular vectors in their place. Columns that are null or missing are completed.
     */
    void arrange(Dense u, Dense v, int count, boolean leftHasLengths, int uCols, int vCols) {
        Dense scaled = leftHasLengths ? u : v, unit = leftHasLengths ? v : u;
        int nonzero = 0;
        if (order.length < count) {
            values = new double[count];
            lengths = new double[count];
            order = new int[count];
        }
        Arrays.fill(lengths, 0, count, 0);
        for (int j = 0; j < count; j++) {
            double squares = Dot.squaredNorm(gate, scaled, j);
            if (squares >= Scaling.NULL) {
                // Each reflection and rotation has stretched both columns alike, by a rounding error.
                double length = Math.sqrt(squares), stretch = Math.sqrt(Dot.squaredNorm(gate, unit, j));
                lengths[j] = length / stretch;
                scaled.scale(j, 1 / length);
                unit.scale(j, 1 / stretch);
                nonzero++;
            }
            // An insertion sort, since the columns come almost in order.
            int place = j;
            for (; place > 0 && precedes(j, order[place - 1], v); place--) {
                order[place] = order[place - 1];
            }
            order[place] = j;
        }
        for (int j = 0; j < count; j++) {
            values[j] = lengths[order[j]];
        }
        permute(u, v, count);
        completion.complete(u.withColumns(uCols), Math.min(uCols, leftHasLengths ? nonzero : count));
        completion.complete(v.withColumns(vCols), Math.min(vCols, leftHasLengths ? count : nonzero));
        for (int j = 0; j < vCols; j++) {
            signs.orient(v.data, v.at(j), v.rows(), u.data, u.at(j), j < uCols ? u.rows() : 0);
        }
    }

    /** Null columns keep their order. */
    private boolean precedes(int a, int b, Dense v) {
        if (lengths[a] != lengths[b] || lengths[a] == 0) {
            return lengths[a] > lengths[b];
        }
        return signs.pivot(v.data, v.at(a), v.rows()) < signs.pivot(v.data, v.at(b), v.rows());
    }

    /** Brings column {@code order[j]} to place j, one cycle at a time, and uses up the order. */
    private void permute(Dense u, Dense v, int count) {
        for (int start = 0; start < count; start++) {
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
