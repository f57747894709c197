package dev.starq.kernels.eigen;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.qr.GramSchmidt;
import dev.starq.kernels.simd.Simd;

/**
 * The largest eigenpairs of a Gram matrix. Values are accurate to rounding errors of the largest.
 *
 * <p>The first rows of the tridiagonal form are those of the Lanczos process, whose largest eigenpairs converge first. So
 * the reduction stops early once the wanted pairs have residuals at the rounding level, and the unreduced rest is proven
 * to hide no larger value. With a flat spectrum, or a cluster across the cut, it runs to the end.
 */
public final class HermitianEigen {

    /** A smaller matrix is reduced sooner than checked. */
    private static final int MIN_EARLY_SIZE = 48;

    /** The residual of a converged pair, as a share of the largest value. */
    private static final double CONVERGED = 0x1p-50;

    /** The proof keeps this share of the largest value away from the last wanted one, well clear of its rounding. */
    private static final double CLEARANCE = 0x1p-40;

    /** A few more rows may bring a rough bound down by this factor, and so save the sharp one. */
    private static final double NEARLY = 4;

    /** The sharp bound costs as much as reducing one in so many rows. */
    private static final int ROWS_PER_PROOF = 14;

    private final Tridiagonalisation reduction;
    private final GramSchmidt gramSchmidt;
    private final UpperBound upperBound;
    private final Dense z = new Dense(1);
    private double[] values = new double[0];
    private boolean accurate;
    private boolean complete;
    private int nextCheck;

    public HermitianEigen(int parts, Simd simd) {
        this.reduction = new Tridiagonalisation(parts, simd);
        this.gramSchmidt = new GramSchmidt(simd);
        this.upperBound = new UpperBound(parts, simd);
    }

    /** All eigenvalues, descending and not negative. Overwrites a matrix of norm near 1 that has both triangles. */
    public double[] values(Dense gram) {
        reduction.start(gram);
        while (reduction.rows() < gram.cols()) {
            reduction.advance(gram);
        }
        return reduction.leading().values(0, gram.cols());
    }

    /**
     * The largest eigenvalues of the same kind of matrix, which it overwrites too.
     *
     * @param most how many are wanted
     * @param floor smaller values are not wanted
     * @param depth values below about this share of the largest are left out, even if they are wanted
     * @param vectors gets orthonormal columns for the values
     */
    public double[] leading(Dense gram, int most, double floor, double depth, Dense vectors) {
        int size = gram.cols();
        reduction.start(gram);
        nextCheck = size < MIN_EARLY_SIZE ? size : 0;
        for (boolean found = false; !found; ) {
            int rows = reduction.advance(gram);
            // Halfway, seven eighths of the work are done.
            if (rows == size || (rows >= nextCheck && 2 * rows <= size)) {
                Tridiagonal t = reduction.leading();
                double limit = Math.max(floor, depth * t.bound);
                int count = Math.min(most, t.countAbove(limit));
                complete = count == most || limit == floor;
                if (rows == size) {
                    solve(t, count);
                }
                found = rows == size || solveEarly(gram, t, count, count == most, limit, vectors);
            }
        }
        reduction.backTransform(z, vectors);
        return values;
    }

    /** Whether the last vectors are eigenvectors to working precision, which a tight cluster can prevent. */
    public boolean isAccurate() {
        return accurate;
    }

    /** Whether the last call left out no wanted value for lying too deep. */
    public boolean isComplete() {
        return complete;
    }

    private void solve(Tridiagonal t, int count) {
        values = t.values(0, count);
        accurate = t.vectors(values, z, gramSchmidt);
    }

    /** Returns whether the rows reduced so far hold the wanted pairs. The cheap tests come first. */
    private boolean solveEarly(Dense gram, Tridiagonal t, int count, boolean enough, double limit, Dense scratch) {
        if (count == t.size) {
            return false;
        }
        double tolerance = CONVERGED * t.bound, cut = limit;
        if (count > 0) {
            double last = t.values(count - 1, count)[0];
            if (t.estimateResidual(last) > tolerance) {
                return false;
            }
            cut = enough ? last - CLEARANCE * t.bound : limit;
        }
        double next = t.values(count, count + 1)[0];
        if (next + t.estimateResidual(next) >= cut) {
            return false;
        }
        // By Sylvester's law of inertia, any further value above the cut shows in the rest with this added to its
        // corner.
        double corner = -t.coupling * t.coupling / t.lastPivot(cut);
        double rough = upperBound.norm(gram, t.size) + Math.max(0, corner);
        nextCheck = t.size + t.size / 8;
        if (rough >= cut && rough < NEARLY * cut && ROWS_PER_PROOF * t.size < gram.cols()) {
            return false;
        }
        solve(t, count);
        for (int j = 0; j < count; j++) {
            if (!accurate || t.coupling * Math.abs(z.data[z.at(t.size - 1, j)]) > tolerance) {
                return false;
            }
        }
        nextCheck = 2 * t.size;
        return rough < cut || upperBound.holds(gram, t.size, corner, cut, scratch);
    }
}
