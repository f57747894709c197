package dev.starq.kernels.eigen;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.GramSchmidt;
import dev.starq.kernels.simd.Simd;

/**
 * The largest eigenpairs of a Gram matrix. After the reduction, the cost grows with the number that is asked for.
 * Values are accurate to rounding errors of the largest.
 */
public final class HermitianEigen {

    private final Simd simd;
    private final Tridiagonalisation reduction;
    private final GramSchmidt gramSchmidt;
    private final Dense z = new Dense(1);
    private double[] diagonal = new double[0];
    private double[] offDiagonal = new double[0];
    /** The power of two by which the tridiagonal matrix was divided. */
    private double scale;

    public HermitianEigen(int parts, Simd simd) {
        this.simd = simd;
        this.reduction = new Tridiagonalisation(parts, simd);
        this.gramSchmidt = new GramSchmidt(1, simd);
    }

    /** Takes a semidefinite matrix of norm near 1, with both triangles, and overwrites it. */
    public void reduce(Dense gram) {
        int size = gram.cols();
        diagonal = new double[size];
        offDiagonal = new double[size + 1];
        reduction.reduce(gram, diagonal, offDiagonal);
        double bound = Double.MIN_NORMAL;
        for (int i = 0; i < size; i++) {
            bound = Math.max(bound, offDiagonal[i] + diagonal[i] + offDiagonal[i + 1]);
        }
        scale = Math.scalb(2.0, Math.getExponent(bound));
        for (int i = 0; i < size; i++) {
            diagonal[i] /= scale;
            offDiagonal[i] /= scale;
        }
    }

    /** The largest eigenvalues, descending and not negative. */
    public double[] values(int count) {
        double[] values = new Bisection(diagonal, offDiagonal, simd).largest(count);
        for (int i = 0; i < count; i++) {
            values[i] *= scale;
        }
        return values;
    }

    public boolean hasValueBelow(double bound) {
        return new Bisection(diagonal, offDiagonal, simd).countBelow(bound / scale) > 0;
    }

    /**
     * Sets {@code vectors} to orthonormal columns for the result of {@link #values}.
     *
     * @return whether they are eigenvectors to working precision, which a tight cluster can prevent
     */
    public boolean vectors(double[] values, Dense vectors) {
        double[] shifts = new double[values.length];
        for (int i = 0; i < shifts.length; i++) {
            shifts[i] = values[i] / scale;
        }
        z.reset(diagonal.length, shifts.length);
        boolean accurate = new InverseIteration(diagonal, offDiagonal).solve(shifts, z, gramSchmidt);
        reduction.backTransform(z, vectors);
        return accurate;
    }
}
