package dev.starq.kernels.svd;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;

/**
 * Tells whether eigenvectors Z of A' A serve as singular vectors of A. The rounding errors of the Gram matrix, over a small
 * singular value, can exceed LAPACK's test ratio; they do where equal terms make them add up.
 */
final class Residuals {

    /** Half of the ratio that is promised. */
    private static final double LIMIT = 25 * Math.ulp(1.0);

    private final Simd simd;
    private final Products products;
    private final Dense back;
    private final Dense within;

    /** @param back scratch, which others may use between the calls */
    Residuals(Dense back, Products products, Simd simd) {
        this.back = back;
        this.products = products;
        this.simd = simd;
        within = new Dense(back.parts);
    }

    /**
     * @param a tall; Z counts as zero in the rows that it lacks
     * @param image A Z, with its largest column first
     */
    boolean areSmall(Columns a, Dense z, Dense image) {
        products.innerProducts(a, image.columns(), back);
        // Jacobi will remove what lies within the span of Z.
        Columns top = back.columns().rows(0, z.length());
        products.innerProducts(z.columns(), top, within);
        for (int j = 0; j < z.cols(); j++) {
            within.scale(j, -1);
        }
        products.multiplyAdd(z.columns(), within.columns(), top);
        // The first pair bounds the 1-norms of A and of A' from below; the caller's matrix may be either.
        double norm = oneNorm(image, 0) / oneNorm(z, 0);
        double limit = LIMIT * image.rows() * Math.min(norm, image.squaredNorm(simd, 0) / norm);
        for (int j = 0; j < z.cols(); j++) {
            if (oneNorm(back, j) > limit * Math.sqrt(image.squaredNorm(simd, j))) {
                return false;
            }
        }
        return true;
    }

    private static double oneNorm(Dense a, int col) {
        double sum = 0;
        for (int at = a.at(col), end = at + a.length(); at < end; at++) {
            sum += Math.abs(a.data[at]);
        }
        return sum;
    }
}
