package dev.starq.io.internal.cells;

import java.io.Serializable;
import java.util.Arrays;

/** The wavelet codec works on (value - offset) / scale: to get at the integers of a packed source, or to keep squares finite. */
public record Units(double scale, double offset) implements Serializable {
    public static final Units SAME = new Units(1, 0);

    /** Squares, and sums of many, are safe within this power of two. */
    private static final int SAFE_EXPONENT = 200;

    /** Returns units in which values up to a magnitude are safe to square. A power of two changes no digit. */
    public static Units safeFor(double magnitude) {
        int exponent = Math.max(Double.MIN_EXPONENT, Math.getExponent(magnitude));
        return magnitude == 0 || Math.abs(exponent) < SAFE_EXPONENT ? SAME : new Units(Math.scalb(1.0, exponent), 0);
    }

    public double of(double value, boolean whole) {
        return whole ? Math.rint((value - offset) / scale) : (value - offset) / scale;
    }

    public void apply(double[] values, boolean whole) {
        if (!equals(SAME)) {
            Arrays.setAll(values, at -> of(values[at], whole));
        }
    }

    public void undo(double[] values) {
        if (!equals(SAME)) {
            Arrays.setAll(values, at -> values[at] * scale + offset);
        }
    }
}
