package dev.starq.kernels.svd;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.dense.Products;
import dev.starq.kernels.dense.Qr;
import dev.starq.kernels.simd.Simd;

/**
 * One-sided Jacobi: rotates pairs of columns of W until all are orthogonal, and the same pairs of V along with them.
 *
 * <p>Each sweep starts with a Gram matrix and visits only the pairs that it shows to be skew. After preconditioning
 * those are few, and a matrix product finds them several times faster than dot products would.
 */
final class Jacobi {

    private static final int MAX_SWEEPS = 60;

    private final Simd simd;
    private final Products products;
    private final Dense gram;
    private final Dense turned = new Dense(2);

    Jacobi(int parts, Simd simd, Products products) {
        this.simd = simd;
        this.products = products;
        this.gram = new Dense(parts);
    }

    void orthogonalise(Dense w, Dense v) {
        // The cosine that rounding leaves between orthogonal columns grows like the root of their length.
        double tolerance = Math.max(16, Math.sqrt(w.rows())) * Math.ulp(1.0);
        for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
            if (!sweep(w, v, tolerance)) {
                return;
            }
        }
        throw new ArithmeticException("the Jacobi SVD did not converge in " + MAX_SWEEPS + " sweeps");
    }

    private boolean sweep(Dense w, Dense v, double tolerance) {
        products.upperGram(w, gram);
        double[] norms = new double[w.cols()];
        boolean rotated = false;
        for (int q = 0; q < norms.length; q++) {
            norms[q] = Math.sqrt(gram.data[gram.at(q, q)]);
            for (int p = 0; p < q; p++) {
                int entry = gram.at(p, q);
                if (Math.abs(gram.data[entry]) + Math.abs(gram.imaginary(entry)) > tolerance * norms[p] * norms[q]) {
                    // Half the tolerance, so that rounding cannot keep a pair at the limit for ever.
                    rotated |= rotate(w, v, p, q, tolerance / 2);
                }
            }
        }
        return rotated;
    }

    private boolean rotate(Dense w, Dense v, int p, int q, double tolerance) {
        double xx = w.squaredNorm(simd, p), yy = w.squaredNorm(simd, q);
        double re = simd.dot(w.data, w.at(p), w.data, w.at(q), w.length()), im = imaginaryDot(w, p, q);
        double xy = im == 0 ? re : Math.hypot(re, im);
        if (Math.min(xx, yy) < Qr.NULL || Math.abs(xy) <= tolerance * Math.sqrt(xx) * Math.sqrt(yy)) {
            return false;
        }
        if (im != 0) {
            // Turning y until x' y is real leaves a real rotation to do.
            w.scale(q, re / xy, -im / xy);
            v.scale(q, re / xy, -im / xy);
        }
        double cotangent = (yy - xx) / (2 * xy), size = Math.abs(cotangent);
        double tangent = Math.copySign(1 / (size + (size < 1e9 ? Math.sqrt(1 + size * size) : size)), cotangent);
        double cos = 1 / Math.sqrt(1 + tangent * tangent);
        simd.rotate(w.data, w.at(p), w.at(q), w.length(), cos, cos * tangent);
        simd.rotate(v.data, v.at(p), v.at(q), v.length(), cos, cos * tangent);
        return true;
    }

    private double imaginaryDot(Dense w, int p, int q) {
        if (w.parts == 1) {
            return 0;
        }
        w.copyColumn(p, turned.reshape(w.rows(), 2), 0);
        turned.pairWithI(0);
        return simd.dot(turned.data, turned.at(1), w.data, w.at(q), w.length());
    }
}
