package dev.starq;

import dev.starq.kernels.Workers;
import dev.starq.kernels.lu.Cholesky;
import dev.starq.kernels.lu.Cutoff;
import java.util.function.DoubleUnaryOperator;

/**
 * The decompositions of Hermitian slices, for one call. The SVD of a positive definite matrix is its eigendecomposition, small
 * values included. Any other matrix is shifted until it is one.
 */
final class Hermitian {

    /** Hears of a slice that fails, and why in words. It may throw. */
    interface Failures {
        void add(int slice, SliceStatus status, String reason);
    }

    /** The shift in norms of the slice, which bound its eigenvalues. */
    private static final double SHIFT = 1.25;

    private final Tensor a;
    private final Cutoff rounding;
    private final double typical;
    private final Failures failures;
    private final Scratch scratch;

    /** What {@link #eigen} has added to the diagonal of each slice. */
    private final double[] shifts;

    /**
     * @param rounding how far the rounding of a may have moved its eigenvalues
     * @param typical the norm against which the skew part of a smaller slice is judged
     */
    Hermitian(Tensor a, Cutoff rounding, double typical, Failures failures, Scratch scratch) {
        this.a = a;
        this.rounding = rounding;
        this.typical = typical;
        this.failures = failures;
        this.scratch = scratch;
        shifts = new double[a.slices()];
    }

    Tensor choleskyInto(Tensor lower) {
        Cholesky.Findings found = checked(
                Cholesky.decompose(a.batch(), lower.batch(), scratch.execution().workers("slice Cholesky")));
        for (int k = 0; k < a.slices(); k++) {
            if (!found.positive()[k]) {
                failures.add(k, SliceStatus.NOT_POSITIVE_DEFINITE, "is not positive definite");
            }
        }
        return lower;
    }

    /** Returns factors with the eigenvectors on both sides, and the eigenvalues descending. */
    SliceFactors eigen() {
        Tensor work = scratch.tensor(a.type().wide(), a.rows(), a.rows(), a.slices());
        Cholesky.Findings found = checked(
                Cholesky.examine(a.batch(), work.batch(), scratch.execution().quiet()));
        for (int k = 0; k < a.slices(); k++) {
            shifts[k] = found.positive()[k] || !isModerate(found.norms()[k]) ? 0 : SHIFT * found.norms()[k];
            for (int i = 0; shifts[k] > 0 && i < a.rows(); i++) {
                work.set(i, i, k, work.get(i, i, k) + shifts[k]);
            }
        }
        return SliceFactors.thin(work, scratch).hermitian().map((k, value) -> value - shifts[k]);
    }

    private Cholesky.Findings checked(Cholesky.Findings found) {
        for (int k = 0; k < a.slices(); k++) {
            double norm = found.norms()[k], defect = found.defects()[k];
            if (!isModerate(norm)) {
                failures.add(k, SliceStatus.NOT_FINITE, "is too large; scale it down");
            } else if (defect > Math.sqrt(a.type().epsilon()) * Math.max(norm, typical)) {
                failures.add(
                        k,
                        SliceStatus.NOT_HERMITIAN,
                        "is not Hermitian: its skew part has " + defect / norm + " of its norm");
            }
        }
        return found;
    }

    /** Returns whether a slice of this norm is finite, and stays so when it is shifted. */
    private static boolean isModerate(double norm) {
        return norm < Double.MAX_VALUE / 4;
    }

    void eigenInto(Tensor values, Tensor vectors) {
        SliceFactors eigen = eigen();
        Workers quiet = scratch.execution().quiet();
        Compute.copy(Tensor.wrap(eigen.allValues(), values.rows(), 1, values.slices()), values, quiet);
        Compute.copy(eigen.allRight(), vectors, quiet);
    }

    /** Without a clear sign, an eigenvalue counts as 0, so that a semidefinite matrix has a root. */
    Tensor functionInto(DoubleUnaryOperator function, Tensor out) {
        SliceFactors mapped = eigen().map((k, value) -> {
            double argument = shifts[k] > 0 && Math.abs(value) <= rounding.at(2 * shifts[k]) ? 0 : value;
            double result = function.applyAsDouble(argument);
            if (out.type().element.isSingle() ? Float.isFinite((float) result) : Double.isFinite(result)) {
                return result;
            }
            failures.add(
                    k,
                    SliceStatus.NOT_FINITE,
                    "has the eigenvalue " + argument + ", at which the function is " + result);
            return 0;
        });
        return mapped.multiplyInto(out, scratch);
    }
}
