package dev.starq.kernels.dense;

import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;

/** Exact scaling by powers of two, so that squares neither overflow nor underflow. */
public final class Scaling {

    /** In a matrix of norm near 1, a column of less squared norm counts as zero. Its products would underflow. */
    public static final double NULL = 1e-280;

    private Scaling() {}

    /** Returns whether a sum of squares is finite and so far from underflow that what it lost does not matter. */
    public static boolean isSafe(double squares) {
        return squares > 1e-200 && squares < 1e200;
    }

    /**
     * Scales some columns to a norm in [1, 2), unless they are zero.
     *
     * @return e, such that they were 2^e times what they are now
     */
    public static int normalise(Gate gate, Dense a, int from, int to) {
        int exponent = 0;
        double squares = Dot.squaredNorm(gate, a, from, to);
        if (!isSafe(squares)) {
            double largest = largest(a, from, to);
            if (!Double.isFinite(largest)) {
                throw new NotFiniteException();
            }
            if (largest == 0) {
                return 0;
            }
            exponent = Math.getExponent(largest);
            shift(a, from, to, -exponent);
            squares = Dot.squaredNorm(gate, a, from, to);
        }
        int rest = Math.getExponent(squares) >> 1;
        shift(a, from, to, -rest);
        return exponent + rest;
    }

    /** Returns the largest magnitude of a part; NaN if there is one. */
    private static double largest(Dense a, int from, int to) {
        double largest = 0;
        for (int j = from; j < to; j++) {
            for (int i = 0; i < a.length(); i++) {
                largest = Math.max(largest, Math.abs(a.data[a.at(j) + i]));
            }
        }
        return largest;
    }

    /** Multiplies some columns by 2^exponent, in two steps if that factor is out of range itself. */
    public static void shift(Dense a, int from, int to, int exponent) {
        if (Math.abs(exponent) >= Double.MAX_EXPONENT) {
            shift(a, from, to, exponent / 2);
            shift(a, from, to, exponent - exponent / 2);
            return;
        }
        double factor = Math.scalb(1.0, exponent);
        for (int j = from; exponent != 0 && j < to; j++) {
            a.scale(j, factor);
        }
    }

    public static void shift(Dense a, int exponent) {
        shift(a, 0, a.cols(), exponent);
    }

    /** Returns the magnitude of re + i im. {@link Math#hypot} is slow, and needed only at the ends of the range. */
    public static double magnitude(double re, double im) {
        if (im == 0) {
            return Math.abs(re);
        }
        double squares = re * re + im * im;
        return isSafe(squares) ? Math.sqrt(squares) : Math.hypot(re, im);
    }
}
