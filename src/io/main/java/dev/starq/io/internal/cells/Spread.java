package dev.starq.io.internal.cells;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * How the valid cells of a slice, or of a tensor, vary. Those at the two ends of the range are counted apart, since an undeclared
 * nodata value would drown the others. Complex numbers have no ends.
 *
 * @param highest none if all cells are equal
 */
public record Spread(Moments lowest, Moments inner, Moments highest) implements Serializable {

    public static final Spread NONE = new Spread(Moments.NONE, Moments.NONE, Moments.NONE);

    /** Changes the first array. */
    public static Spread[] join(Spread[] first, Spread[] second) {
        Arrays.setAll(first, k -> first[k].plus(second[k]));
        return first;
    }

    /** Returns the spread of the first {@code length} parts of an array, which are finite. */
    public static Spread of(double[] values, int length, int parts) {
        if (length == 0) {
            return NONE;
        }
        if (parts == 2) {
            double far = Double.POSITIVE_INFINITY;
            Moments real = Moments.between(-far, far, values, 0, length, 2),
                    imaginary = Moments.between(-far, far, values, 1, length, 2);
            Moments both = new Moments(
                    length / 2, real.real(), imaginary.real(), Math.hypot(real.deviation(), imaginary.deviation()));
            return new Spread(Moments.NONE, both, Moments.NONE);
        }
        double low = values[0], high = low;
        int lows = 0;
        for (int i = 0; i < length; i++) {
            if (values[i] <= low) {
                lows = values[i] < low ? 1 : lows + 1;
                low = values[i];
            } else if (values[i] > high) {
                high = values[i];
            }
        }
        Moments inner = Moments.between(low, high, values, 0, length, 1);
        return new Spread(new Moments(lows, low, 0, 0), inner, new Moments(length - lows - inner.count(), high, 0, 0));
    }

    public Spread plus(Spread other) {
        Moments[] ends = {lowest, highest, other.lowest, other.highest};
        double least = Double.POSITIVE_INFINITY, most = Double.NEGATIVE_INFINITY;
        for (Moments end : ends) {
            least = end.count() > 0 ? Math.min(least, end.real()) : least;
            most = end.count() > 0 ? Math.max(most, end.real()) : most;
        }
        Moments low = Moments.NONE, between = inner.plus(other.inner), high = Moments.NONE;
        for (Moments end : ends) {
            if (end.real() == least) {
                low = low.plus(end);
            } else if (end.real() == most) {
                high = high.plus(end);
            } else {
                between = between.plus(end);
            }
        }
        return new Spread(low, between, high);
    }

    /** Returns the least and the largest value: one if they are equal, and none if there is no cell. */
    public DoubleStream ends() {
        return Stream.of(lowest, highest).filter(end -> end.count() > 0).mapToDouble(Moments::real);
    }

    public Moments all() {
        return inner.plus(lowest).plus(highest);
    }

    /** Returns the larger magnitude of the two ends. */
    public double magnitude() {
        return Math.max(Math.abs(lowest.real()), Math.abs(highest.real()));
    }
}
