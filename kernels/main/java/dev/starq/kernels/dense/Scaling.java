package dev.starq.kernels.dense;

import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;

/** Exact scaling by powers of two, so that squares neither overflow nor underflow. */
public final class Scaling {

    /** In a matrix of norm near 1, a column of less squared norm counts as zero. Its products would underflow. */
    public static final double NULL = 1e-280;

    private Scaling() {}

    /** Whether a sum of squares is finite and so far from underflow that what it lost does not matter. */
    public static boolean isSafe(double squares) {
        return squares > 1e-200 && squares < 1e200;
    }

    public static double squaredNorm(Simd simd, Columns a) {
        double sum = 0;
        for (int j = 0; j < a.count; j++) {
            sum += simd.dot(a.data, a.at(j), a.data, a.at(j), a.length);
        }
        return sum;
    }

    /**
     * Scales a matrix to a norm in [1, 2), unless it is zero.
     *
     * @return e, such that the matrix was 2^e times what it is now
     */
    public static int normalise(Simd simd, Columns a) {
        int exponent = 0;
        double squares = squaredNorm(simd, a);
        if (!isSafe(squares)) {
            double largest = largest(a);
            if (!Double.isFinite(largest)) {
                throw new NotFiniteException();
            }
            if (largest == 0) {
                return 0;
            }
            exponent = Math.getExponent(largest);
            shift(a, -exponent);
            squares = squaredNorm(simd, a);
        }
        int rest = Math.getExponent(squares) >> 1;
        shift(a, -rest);
        return exponent + rest;
    }

    /** The largest magnitude of a part; NaN if there is one. */
    private static double largest(Columns a) {
        double largest = 0;
        for (int j = 0; j < a.count; j++) {
            for (int i = 0; i < a.length; i++) {
                largest = Math.max(largest, Math.abs(a.data[a.at(j) + i]));
            }
        }
        return largest;
    }

    /** Multiplies by 2^exponent, in two steps if that factor is out of range itself. */
    public static void shift(Columns a, int exponent) {
        if (Math.abs(exponent) >= Double.MAX_EXPONENT) {
            shift(a, exponent / 2);
            shift(a, exponent - exponent / 2);
            return;
        }
        double factor = Math.scalb(1.0, exponent);
        for (int j = 0; exponent != 0 && j < a.count; j++) {
            Dense.scale(a.data, a.at(j), a.at(j) + a.length, 1, factor, 0);
        }
    }

    /** The magnitude of re + i im. {@link Math#hypot} is slow, and needed only at the ends of the range. */
    public static double magnitude(double re, double im) {
        if (im == 0) {
            return Math.abs(re);
        }
        double squares = re * re + im * im;
        return isSafe(squares) ? Math.sqrt(squares) : Math.hypot(re, im);
    }
}
