package dev.starq;

/**
 * The distance from a tensor to its approximation, and its two orthogonal parts. All three are Frobenius norms
 * relative to the tensor's, and 0 for a zero tensor. What is not known is NaN.
 *
 * <p>It is immutable, and refers to no arena.
 */
public final class ApproximationError {

    static final ApproximationError UNKNOWN = of(Double.NaN, Double.NaN, Double.NaN);

    private final double norm;
    private final double truncation;
    private final double projection;

    private ApproximationError(double norm, double truncation, double projection) {
        this.norm = norm;
        this.truncation = truncation;
        this.projection = projection;
    }

    static ApproximationError of(double norm, double truncation, double projection) {
        return new ApproximationError(norm, truncation, projection);
    }

    /** {@return the whole error: the root of the summed squares of its parts} */
    public double relative() {
        return Math.hypot(truncation, projection);
    }

    /** {@return the part lost with the discarded singular values} */
    public double truncation() {
        return truncation;
    }

    /** {@return the part that lies outside the columns of the transform} */
    public double projection() {
        return projection;
    }

    /** {@return the norm of the tensor, which turns these errors into absolute ones} */
    public double norm() {
        return norm;
    }

    @Override
    public String toString() {
        return relative() + " (truncation " + truncation + ", projection " + projection + ")";
    }
}
