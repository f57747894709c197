package dev.starq.codec;

/** Seeks the step at which an error just meets its target, by secants between logarithms. The error need only roughly grow with the step. */
public final class StepSearch {
    /** The error grows about like this power of the step, between the noise of real data and its structure. */
    public static final double USUAL_SLOPE = 0.7;

    /** A measured slope counts as at least and at most these multiples of the expected one. */
    private static final double FLATTEST = 0.07, STEEPEST = 3;

    private static final double LONGEST_STRIDE = Math.log(1000);
    private final double target, tolerance, expectedSlope;
    private double step, slope, lastStep = Double.NaN, lastError = Double.NaN;
    private double meeting = 0, missing = Double.POSITIVE_INFINITY;

    /**
     * Starts a search.
     *
     * @param tolerance the share by which an error may lie below the target and end the search
     * @param expectedSlope the power of the step like which the error is expected to grow
     */
    public StepSearch(double target, double tolerance, double first, double expectedSlope) {
        this.target = target;
        this.tolerance = tolerance;
        this.expectedSlope = expectedSlope;
        step = first;
        slope = expectedSlope;
    }

    /** Returns the step to try next. */
    public double step() {
        return step;
    }

    /** Takes the error at {@link #step}. Returns whether the search is over. */
    public boolean accept(double error) {
        if (error <= target) {
            meeting = Math.max(meeting, step);
        } else {
            missing = Math.min(missing, step);
        }
        if ((error <= target && error >= target * (1 - tolerance))
                || (meeting > 0 && missing < meeting * (1 + tolerance))) {
            return true;
        }
        double measured = StrictMath.log(error / lastError) / StrictMath.log(step / lastStep);
        slope = Double.isFinite(measured)
                ? Math.clamp(measured, FLATTEST * expectedSlope, STEEPEST * expectedSlope)
                : slope;
        lastStep = step;
        lastError = error;
        double stride = StrictMath.log(target * (1 - tolerance / 2) / error) / slope;
        step *= StrictMath.exp(
                Double.isNaN(stride) ? LONGEST_STRIDE : Math.clamp(stride, -LONGEST_STRIDE, LONGEST_STRIDE));
        if (step <= meeting || step >= missing) {
            step = Math.sqrt(meeting) * Math.sqrt(missing);
        }
        return false;
    }
}
