package dev.starq;

/** A relative error that an SVD must meet, the rounding of its factors included, or else be refused. */
final class ErrorTarget {

    /** A target within this factor of the rounding is checked by measuring. */
    private static final double NEAR = 100;

    private final Spectrum data;
    private final double target;
    /** What decomposing, storing and multiplying the factors may add to the error. */
    private final double rounding;

    ErrorTarget(Spectrum data, double target) {
        this.data = data;
        this.target = target;
        rounding = 16 * data.domain.sliceType().epsilon() + 256 * Math.ulp(1.0);
    }

    /** Returns the share of the projected energy that may go. For a general M it is a bound, with room to spare. */
    double budget(double projectionError) {
        Transform transform = data.domain.transform();
        Require.that(
                projectionError <= target,
                "a relative error of %s is out of reach: with p = %d the least is %.6g; raise p",
                target,
                transform.p(),
                projectionError);
        ElementType type = data.domain.sliceType();
        double room = (target - projectionError) * (target + projectionError);
        // Rounding is mostly orthogonal to the truncation, and shifts each kept or lost norm by an eps of its own.
        double margin = rounding * rounding + 8 * type.epsilon() * target * target;
        if (projectionError * projectionError >= Transformed.trustedShare(type) / 2) {
            margin += 2 * type.epsilon();
        }
        double reach = data.relative(data.hatNorm()) * transform.backGain();
        return reach == 0 ? 1 : Math.max(room - margin, room / 2) / reach / reach;
    }

    /** @param reported the error as the singular values give it */
    void requireMet(double reported, SliceFactors factors) {
        double error =
                target > NEAR * rounding && reported <= target ? reported : data.relative(data.distanceTo(factors));
        Require.that(
                error <= target,
                "a relative error of %s is out of reach: rounding in %s leaves %.2g",
                target,
                data.domain.inputType(),
                error);
    }
}
