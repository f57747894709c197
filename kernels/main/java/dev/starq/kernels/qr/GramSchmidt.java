package dev.starq.kernels.qr;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.ColumnDots;
import dev.starq.kernels.dense.Combination;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.InPlaceProducts;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import java.util.Arrays;

/** Classical Gram-Schmidt, repeated when a pass cancels too much. */
public final class GramSchmidt {

    private static final int MAX_PASSES = 4;

    /** From overlaps of this squared norm, the first-order term of Gram-Schmidt converges in a few rounds. */
    private static final double NEARLY = 1e-4;

    private final Gate gate;
    private final Gemm gemm;
    private final InPlaceProducts products;
    /** A complex basis as a real one: each column, and i times it. */
    private final Dense pairs = new Dense(2);

    private final Dense overlaps = new Dense(1);
    /** How much of each axis the columns so far cover. */
    private final Dense coverage = new Dense(1);

    private double[] weights = new double[0];

    public GramSchmidt(Workspace workspace) {
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        products = new InPlaceProducts(1, workspace);
    }

    /**
     * Makes a column a unit vector orthogonal to the orthonormal ones from {@code first} up to it, all seen as real.
     *
     * @return false if nothing is left of it
     */
    public boolean orthonormalise(Dense q, int first, int col) {
        if (weights.length < col + PAD) {
            weights = new double[q.cols() + PAD];
        }
        double before = Dot.squaredNorm(gate, q, col);
        for (int pass = 0; pass < MAX_PASSES; pass++) {
            ColumnDots.of(gate, q, 0, first, col, q.data, q.at(col), weights);
            Dense.scale(weights, 0, col - first, -1);
            Combination.add(gate, q, 0, first, col, weights, 0, 1, q.data, q.at(col));
            double after = first == col ? before : Dot.squaredNorm(gate, q, col);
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
            products.addTriangularStep(q, overlaps);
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
        gemm.gram(q, 0, q.cols(), overlaps, Part.UPPER);
        double squares = 0;
        for (int j = 0; j < q.cols(); j++) {
            double length = overlaps.data[overlaps.at(j, j)];
            Arrays.fill(overlaps.data, overlaps.at(j, j), overlaps.at(j) + overlaps.length(), 0);
            overlaps.data[overlaps.at(j, j)] = (length - 1) / 2;
            overlaps.scale(j, -1);
            squares += Dot.squaredNorm(gate, overlaps, j);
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
        coverage.reset(q.rows(), 1);
        double[] covered = coverage.data;
        for (int j = 0; j < q.cols(); j++) {
            if (j < known) {
                q.copyColumn(j, basis, j * parts);
            } else {
                // The axis that the columns cover least keeps at least 1 / rows of its squared length.
                basis.clearColumn(j * parts);
                basis.data[basis.at(smallest(covered, q.rows()), j * parts)] = 1;
                if (!orthonormalise(basis, 0, j * parts)) {
                    throw new ArithmeticException("could not complete an orthonormal basis at column " + j);
                }
                basis.copyColumn(j * parts, q, j);
            }
            basis.pairWithI(j * parts);
            for (int i = 0; i < q.rows(); i++) {
                covered[i] += q.squaredAt(q.at(i, j));
            }
        }
    }

    private static int smallest(double[] values, int count) {
        int best = 0;
        for (int i = 1; i < count; i++) {
            best = values[i] < values[best] ? i : best;
        }
        return best;
    }
}
