package dev.starq.kernels.svd;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.dense.InPlaceProducts;
import dev.starq.kernels.dense.Rotation;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.gemm.Part;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;
import java.util.Arrays;

/**
 * One-sided Jacobi: rotates pairs of columns of W until all are orthogonal, and the same pairs of V along with them.
 *
 * <p>Each sweep starts with a Gram matrix and visits only the pairs that it shows to be skew. After preconditioning,
 * nearly all angles are so tiny that their rotations commute, and one matrix product does them all.
 */
final class Jacobi {

    private static final int MAX_SWEEPS = 60;

    private static final double EPS = Math.ulp(1.0);

    /** The cosine of an angle up to this is 1 to working precision. */
    private static final double TINY_ANGLE = 0x1p-28;

    /** Columns that are further from orthogonal cannot be rotated against all others at once. */
    private static final double TINY_COSINE = 1e-5;

    /** A product does about so many pairs in the time of one rotation. */
    private static final int PAIRS_PER_ROTATION = 8;

    private final Gate gate;
    private final Gemm gemm;
    private final InPlaceProducts products;
    private final Dense gram;
    private final Dense turned = new Dense(2);
    private double[] norms = new double[0];
    /** The skew pairs that need a rotation of their own. */
    private int[] others = new int[64];

    private double tolerance;
    private double largestCosine;
    private double largestAngle;

    /** @param gram scratch, which others may use between the calls */
    Jacobi(Workspace workspace, InPlaceProducts products, Dense gram) {
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        this.products = products;
        this.gram = gram;
    }

    /** Works on the first {@code count} columns. */
    void orthogonalise(Dense w, Dense v, int count) {
        // The cosine that rounding leaves between orthogonal columns grows like the root of their length.
        tolerance = Math.clamp(Math.sqrt(w.rows()), 16, 64) * EPS;
        for (int sweep = 0; sweep < MAX_SWEEPS; sweep++) {
            if (count < 2 || !sweep(w, v, count)) {
                return;
            }
            // What a sweep leaves is of the second order.
            boolean converged = count * largestCosine * Math.max(largestAngle, largestCosine) <= tolerance;
            // The rounding errors of equal terms add up instead, and no rotation can remove them.
            if (converged || (sweep >= 2 && largestCosine <= Math.max(2 * tolerance, w.rows() * EPS))) {
                return;
            }
        }
        throw new ArithmeticException("the Jacobi SVD did not converge in " + MAX_SWEEPS + " sweeps");
    }

    /** Returns whether any pair was skew. */
    private boolean sweep(Dense w, Dense v, int count) {
        gemm.gram(w, 0, count, gram, Part.UPPER);
        norms = norms.length < count ? new double[count] : norms;
        for (int j = 0; j < count; j++) {
            double squares = gram.data[gram.at(j, j)];
            norms[j] = squares < Scaling.NULL ? Double.POSITIVE_INFINITY : Math.sqrt(squares);
        }
        int first = survey(count);
        int listed = makeStep(first, count);
        // Rotating a pair mixes its cosines with the other columns, so the tiny ones go first.
        boolean rotated = first < count;
        if (rotated) {
            products.addStep(w, gram, first);
            products.addStep(v, gram, first);
        }
        for (int i = 0; i < listed; i += 2) {
            rotated |= rotate(w, v, others[i], others[i + 1]);
        }
        return rotated;
    }

    /**
     * Finds the largest cosine and angle of the skew pairs. Most of those have one of the last and smallest columns.
     *
     * @return the column from which on a product should do the tiny rotations
     */
    private int survey(int count) {
        largestCosine = 0;
        largestAngle = 0;
        int first = count;
        double squaredAngles = 0, saved = 0, mostSaved = 0;
        for (int q = count - 1; q > 0; q--) {
            double limit = tolerance * norms[q];
            for (int p = 0; p < q; p++) {
                double overlap = overlap(p, q);
                if (overlap > limit * norms[p]) {
                    double angle = overlap / Math.abs(gap(p, q));
                    largestCosine = Math.max(largestCosine, overlap / (norms[p] * norms[q]));
                    largestAngle = Math.max(largestAngle, Math.min(1, angle));
                    if (isTiny(p, q)) {
                        saved += PAIRS_PER_ROTATION;
                        squaredAngles += angle * angle;
                    }
                }
            }
            saved -= q;
            if (saved > mostSaved && squaredAngles < count * EPS) {
                mostSaved = saved;
                first = q;
            }
        }
        return first;
    }

    /**
     * Puts the T for which I + T does those rotations into the Gram matrix, but for its leading block.
     *
     * @return how many numbers the list of the other skew pairs has
     */
    private int makeStep(int first, int count) {
        int listed = 0;
        for (int q = 1; q < count && largestCosine > 0; q++) {
            double limit = tolerance * norms[q];
            for (int p = 0; p < q; p++) {
                boolean skew = overlap(p, q) > limit * norms[p], tiny = skew && q >= first && isTiny(p, q);
                if (skew && !tiny) {
                    others = listed < others.length ? others : Arrays.copyOf(others, 2 * listed);
                    others[listed++] = p;
                    others[listed++] = q;
                }
                for (int part = 0; q >= first && part < gram.parts; part++) {
                    double angle = tiny ? gram.data[gram.at(p, q) + part] / gap(p, q) : 0;
                    gram.data[gram.at(p, q) + part] = angle;
                    gram.data[gram.at(q, p) + part] = part == 0 ? -angle : angle;
                }
            }
            Arrays.fill(gram.data, gram.at(q, q), gram.at(q + 1, q), 0);
        }
        return listed;
    }

    private double overlap(int p, int q) {
        int entry = gram.at(p, q);
        return Math.abs(gram.data[entry]) + Math.abs(gram.imaginary(entry));
    }

    private double gap(int p, int q) {
        return (norms[q] - norms[p]) * (norms[q] + norms[p]);
    }

    private boolean isTiny(int p, int q) {
        return overlap(p, q) <= Math.min(TINY_ANGLE * Math.abs(gap(p, q)), TINY_COSINE * norms[p] * norms[q]);
    }

    private boolean rotate(Dense w, Dense v, int p, int q) {
        double xx = Dot.squaredNorm(gate, w, p), yy = Dot.squaredNorm(gate, w, q);
        double re = Dot.of(gate, w.data, w.at(p), w.data, w.at(q), w.length()), im = imaginaryDot(w, p, q);
        double xy = im == 0 ? re : Scaling.magnitude(re, im);
        // Half the tolerance, so that rounding cannot keep a pair at the limit for ever.
        if (Math.min(xx, yy) < Scaling.NULL || Math.abs(xy) <= tolerance / 2 * Math.sqrt(xx) * Math.sqrt(yy)) {
            return false;
        }
        if (im != 0) {
            // Turning y until x' y is real leaves a real rotation to do.
            Dense.scale(w.data, w.at(q), w.at(w.rows(), q), 2, re / xy, -im / xy);
            Dense.scale(v.data, v.at(q), v.at(v.rows(), q), 2, re / xy, -im / xy);
        }
        double cotangent = (yy - xx) / (2 * xy), size = Math.abs(cotangent);
        double tangent = Math.copySign(1 / (size + (size < 1e9 ? Math.sqrt(1 + size * size) : size)), cotangent);
        double cos = 1 / Math.sqrt(1 + tangent * tangent);
        Rotation.apply(w.data, w.at(p), w.at(q), w.length(), 1, cos, cos * tangent);
        Rotation.apply(v.data, v.at(p), v.at(q), v.length(), 1, cos, cos * tangent);
        return true;
    }

    private double imaginaryDot(Dense w, int p, int q) {
        if (w.parts == 1) {
            return 0;
        }
        w.copyColumn(p, turned.reshape(w.rows(), 2), 0);
        turned.pairWithI(0);
        return Dot.of(gate, turned.data, turned.at(1), w.data, w.at(q), w.length());
    }
}
