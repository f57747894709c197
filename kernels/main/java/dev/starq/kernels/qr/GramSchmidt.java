package dev.starq.kernels.qr;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/** Classical Gram-Schmidt, repeated when a pass cancels too much. */
public final class GramSchmidt {

    private static final int MAX_PASSES = 4;

    /** From overlaps of this squared norm, the first-order term of Gram-Schmidt converges in a few rounds. */
    private static final double NEARLY = 1e-4;

    private final Simd simd;
    private final Products products;
    /** A complex basis as a real one: each column, and i times it. */
    private final Dense pairs = new Dense(2);

    private final Dense overlaps = new Dense(1);
    private double[] weights = new double[0];

    public GramSchmidt(Simd simd) {
        this.simd = simd;
        this.products = new Products(1, simd);
    }

    /**
     * Makes a column a unit vector orthogonal to the orthonormal ones from {@code first} up to it, all seen as real.
     *
     * @return false if nothing is left of it
     */
    public boolean orthonormalise(Dense q, int first, int col) {
        if (weights.length < col) {
            weights = new double[q.cols()];
        }
        double before = q.squaredNorm(simd, col);
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            for (int j = first; j < col; j++) {
                weights[j] = -simd.dot(q.data, q.at(j), q.data, q.at(col), q.length());
            }
            simd.combine(q.columns(0, first, col), weights, first, 1, q.data, q.at(col));
            double after = q.squaredNorm(simd, col);
            if (after > before / 2) {
                q.scale(col, 1 / Math.sqrt(after));
                return true;
            }
            before = after;
        }
        return false;
    }

    /**
     * Makes real columns orthonormal. If they nearly are, the first-order term of Gram-Schmidt is enough, and
     * takes two matrix products.
     *
     * @return whether they nearly were
     */
    public boolean polish(Dense q) {
        for (double squares = measureOverlaps(q); squares < NEARLY; squares = measureOverlaps(q)) {
            products.addTriangularStep(q.columns(), overlaps.columns());
            // What is left is of the second order.
            if (squares < q.rows() * Math.ulp(1.0)) {
                return true;
            }
        }
        for (int j = 0; j < q.cols(); j++) {
            if (!orthonormalise(q, 0, j)) {
                complete(q, j);
                break;
            }
        }
        return false;
    }

    /** Sets the step that takes the overlaps out to first order, and returns its squared norm. */
    private double measureOverlaps(Dense q) {
        products.upperGram(q.columns(), overlaps);
        double squares = 0;
        for (int j = 0; j < q.cols(); j++) {
            double length = overlaps.data[overlaps.at(j, j)];
            Arrays.fill(overlaps.data, overlaps.at(j, j), overlaps.at(j) + overlaps.length(), 0);
            overlaps.data[overlaps.at(j, j)] = (length - 1) / 2;
            overlaps.scale(j, -1);
            squares += overlaps.squaredNorm(simd, j);
        }
        return squares;
    }

    /** Replaces the columns from {@code known} on, so that all are orthonormal. */
    void complete(Dense q, int known) {
        if (known == q.cols()) {
            return;
        }
        int parts = q.parts;
        Dense basis = parts == 1 ? q : pairs.reshape(q.rows(), 2L * q.cols());
        double[] covered = new double[q.rows()];
        for (int j = 0; j < q.cols(); j++) {
            if (j < known) {
                q.copyColumn(j, basis, j * parts);
            } else {
                // The axis that the columns cover least keeps at least 1 / rows of its squared length.
                basis.clearColumn(j * parts);
                basis.data[basis.at(smallest(covered), j * parts)] = 1;
                if (!orthonormalise(basis, 0, j * parts)) {
                    throw new ArithmeticException("could not complete an orthonormal basis at column " + j);
                }
                basis.copyColumn(j * parts, q, j);
            }
            basis.pairWithI(j * parts);
            for (int i = 0; i < covered.length; i++) {
                covered[i] += q.squaredAt(q.at(i, j));
            }
        }
    }

    private static int smallest(double[] values) {
        int best = 0;
        for (int i = 1; i < values.length; i++) {
            best = values[i] < values[best] ? i : best;
        }
        return best;
    }
}
