package dev.starq;

/** The error of the rank-k star-Q SVD under the first p columns of a transform, for every k and p. Immutable. */
public final class ErrorSurface {

    private final Transform transform;
    private final double norm;
    /** The squared relative truncation error at [p - 1][k]. */
    private final double[][] truncation;
    /** The squared relative projection error at [p - 1]. */
    private final double[] projection;

    ErrorSurface(Spectrum data) {
        transform = data.domain.transform();
        norm = data.norm();
        double[][] values = data.values();
        int size = transform.p(), ranks = values[0].length;
        truncation = new double[size][ranks + 1];
        projection = new double[size];
        // Only sums of squares, from small to large: a difference would lose the tiny errors.
        for (int p = 0; p < size; p++) {
            double[] slice = values[data.domain.computed(p)];
            for (int k = ranks - 1; k >= 0; k--) {
                double value = data.relative(slice[k] * transform.backGain());
                truncation[p][k] = truncation[p][k + 1] + value * value;
            }
        }
        projection[size - 1] = Math.pow(data.projectionError(), 2);
        for (int p = size - 1; p > 0; p--) {
            projection[p - 1] = projection[p] + truncation[p][0];
        }
        for (int p = 1; p < size; p++) {
            for (int k = 0; k <= ranks; k++) {
                truncation[p][k] += truncation[p - 1][k];
            }
        }
    }

    /** {@return the largest k: min(n1, n2)} */
    public int maxRank() {
        return truncation[0].length - 1;
    }

    /** {@return the largest p} */
    public int maxP() {
        return transform.p();
    }

    /**
     * {@return the error at rank k with p slices}
     *
     * @param k from 0 to {@link #maxRank}
     * @param p from 1 to {@link #maxP}; under the DFT it must not split a conjugate pair
     * @throws IllegalArgumentException if k or p is out of range
     */
    public ApproximationError at(int k, int p) {
        Require.range("k", k, 0, maxRank());
        Require.range("p", p, 1, maxP());
        Require.that(transform.canCutAt(p), "p must be odd or %d for the DFT, but is %d", maxP(), p);
        return ApproximationError.of(norm, Math.sqrt(truncation[p - 1][k]), Math.sqrt(projection[p - 1]));
    }
}
