package dev.starq.kernels.eigen;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Dense;
import dev.starq.kernels.qr.FacewiseQr;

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

    public static final Workload WORKLOAD =
            FacewiseQr.WORKLOAD.and(Workload.of(HermitianProduct.KERNEL, SturmCount.KERNEL));

    private final Tridiagonalisation reduction;
    private final Tridiagonal t;
    private final UpperBound upperBound;
    private final Dense z = new Dense(1);

    private boolean accurate;
    private boolean complete;
    private int nextCheck;

    public HermitianEigen(int parts, Workspace workspace) {
        reduction = new Tridiagonalisation(parts, workspace);
        t = new Tridiagonal(workspace);
        upperBound = new UpperBound(parts, workspace);
    }

    /** Returns all eigenvalues, descending and not negative. Overwrites the lower triangle of a matrix of norm near 1. */
    public double[] values(Dense gram) {
        reduce(gram);
        reduction.leading(t).find(0, gram.cols());
        return values(gram.cols());
    }

    /** Reduces such a matrix to tridiagonal form, to its last row. */
    public void reduce(Dense gram) {
        reduction.start(gram);
        for (int rows = 0; rows < gram.cols(); ) {
            rows = reduction.advance(gram);
        }
    }

    /** Returns a copy of what the last call of {@link #values(Dense)} or {@link #reduce} made of its matrix. */
    public Reduction save() {
        return reduction.save();
    }

    /** Returns the Frobenius norm of a Hermitian matrix that is given by its lower triangle. */
    public double norm(Dense gram) {
        return upperBound.norm(gram, 0);
    }

    /**
     * Finds the largest eigenvalues of a Hermitian matrix of norm near 1, and overwrites its lower triangle.
     *
     * @param most how many are wanted
     * @param floor smaller values are not wanted
     * @param depth values below about this share of the largest are left out, even if they are wanted
     * @param vectors gets orthonormal columns for the values
     * @return how many it found
     */
    public int leading(Dense gram, int most, double floor, double depth, Dense vectors) {
        int size = gram.cols();
        reduction.start(gram);
        nextCheck = size < MIN_EARLY_SIZE ? size : 0;
        for (boolean found = false; !found; ) {
            int rows = reduction.advance(gram);
            // Halfway, seven eighths of the work are done.
            if (rows == size || (rows >= nextCheck && 2 * rows <= size)) {
                int count = countWanted(most, floor, depth);
                if (rows == size) {
                    solve(count);
                }
                found = rows == size
                        || solveEarly(gram, count, count == most, Math.max(floor, depth * t.bound), vectors);
            }
        }
        reduction.backTransform(z, vectors);
        return z.cols();
    }

    /** Finds the largest eigenvalues and their vectors from a saved tridiagonal reduction. */
    public int leading(Reduction saved, int most, double floor, double depth, Dense vectors) {
        reduction.resume(saved);
        solve(countWanted(most, floor, depth));
        reduction.backTransform(z, vectors);
        return z.cols();
    }

    /** Returns how many of the wanted values the rows that are reduced so far have. */
    private int countWanted(int most, double floor, double depth) {
        double limit = Math.max(floor, depth * reduction.leading(t).bound);
        int count = Math.min(most, t.countAbove(limit));
        complete = count == most || limit == floor;
        return count;
    }

    /** Returns one of the values that the last call found. */
    public double value(int index) {
        return t.value(index);
    }

    /** Returns a copy of the first so many values that the last call found. */
    public double[] values(int count) {
        double[] values = new double[count];
        for (int j = 0; j < count; j++) {
            values[j] = t.value(j);
        }
        return values;
    }

    /** Returns whether the last vectors are eigenvectors to working precision, which a tight cluster can prevent. */
    public boolean isAccurate() {
        return accurate;
    }

    /** Returns whether the last call left out no wanted value for lying too deep. */
    public boolean isComplete() {
        return complete;
    }

    private void solve(int count) {
        accurate = t.find(0, count).vectors(count, z);
    }

    /** Returns whether the rows reduced so far hold the wanted pairs. The cheap tests come first. */
    private boolean solveEarly(Dense gram, int count, boolean enough, double limit, Dense scratch) {
        if (count == t.size) {
            return false;
        }
        double tolerance = CONVERGED * t.bound, cut = limit;
        if (count > 0) {
            double last = t.find(count - 1, count).value(count - 1);
            if (t.estimateResidual(last) > tolerance) {
                return false;
            }
            cut = enough ? last - CLEARANCE * t.bound : limit;
        }
        double next = t.find(count, count + 1).value(count);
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
        solve(count);
        for (int j = 0; j < count; j++) {
            if (!accurate || t.coupling * Math.abs(z.data[z.at(t.size - 1, j)]) > tolerance) {
                return false;
            }
        }
        nextCheck = 2 * t.size;
        return rough < cut || upperBound.holds(gram, t.size, corner, cut, scratch);
    }
}
