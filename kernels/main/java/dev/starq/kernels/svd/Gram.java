package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.dense.Scaling;
import dev.starq.kernels.pack.Dense;
import java.io.Serializable;

/** X' X for the stacked rows X of a batch, scaled so that it cannot overflow. Those of several batches add up. */
public final class Gram implements Serializable {

    private static final long serialVersionUID = 1;

    /** The lower triangle of the Gram matrix of 2^-exponent X. */
    final Dense matrix;

    private int exponent;

    private Gram(Dense matrix, int exponent) {
        this.matrix = matrix;
        this.exponent = exponent;
    }

    public static Gram of(Batch batch, Workers workers) {
        int exponent = 0;
        Dense matrix = new StackedGram(batch, 0).compute(workers);
        if (!Scaling.isSafe(matrix.trace())) {
            double norm = Norms.of(batch, workers);
            if (!Double.isFinite(norm)) {
                throw new NotFiniteException();
            }
            if (norm == 0) {
                return new Gram(matrix, Double.MIN_EXPONENT - 64);
            }
            exponent = Math.getExponent(norm);
            matrix = new StackedGram(batch, exponent).compute(workers);
        }
        int rest = Math.getExponent(matrix.trace()) >> 1;
        Dense.scale(matrix.data, 0, matrix.data.length, Math.scalb(1.0, -2 * rest));
        return new Gram(matrix, exponent + rest);
    }

    /** Adds the rows of another batch to this one's. */
    public Gram add(Gram other) {
        int common = Math.max(exponent, other.exponent);
        double own = Math.scalb(1.0, 2 * (exponent - common)), others = Math.scalb(1.0, 2 * (other.exponent - common));
        double[] sum = matrix.data, term = other.matrix.data;
        for (int i = 0; i < sum.length; i++) {
            sum[i] = own * sum[i] + others * term[i];
        }
        exponent = common;
        return this;
    }

    /** Returns the exponent for which 2^-exponent X has a norm near 1. */
    public int exponent() {
        return Math.clamp(exponent, -1023, 1023);
    }

    double trace() {
        return matrix.trace();
    }
}
