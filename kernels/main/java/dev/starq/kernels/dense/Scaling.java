package dev.starq.kernels.dense;

import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.simd.Simd;

/** Exact scaling by powers of two, so that squares neither overflow nor underflow. */
public final class Scaling {

    private Scaling() {}

    /** Whether a sum of squares is finite and so far from underflow that what it lost does not matter. */
    public static boolean isSafe(double squares) {
        return squares > 1e-200 && squares < 1e200;
    }

    public static double squaredNorm(Simd simd, Dense a) {
        double sum = 0;
        for (int j = 0; j < a.cols(); j++) {
            sum += a.squaredNorm(simd, j);
        }
        return sum;
    }

    /**
     * Scales a matrix to a norm in [1, 2), unless it is zero.
     *
     * @return e, such that the matrix was 2^e times what it is now
     */
    public static int normalise(Simd simd, Dense a) {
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
    public static double largest(Dense a) {
        double largest = 0;
        for (int j = 0; j < a.cols(); j++) {
            for (int i = 0; i < a.length(); i++) {
                largest = Math.max(largest, Math.abs(a.data[a.at(j) + i]));
            }
        }
        return largest;
    }

    /** Multiplies by 2^exponent, for an exponent within 1023 of 0. */
    public static void shift(Dense a, int exponent) {
        double factor = Math.scalb(1.0, exponent);
        for (int j = 0; exponent != 0 && j < a.cols(); j++) {
            a.scale(j, factor);
        }
    }
}
