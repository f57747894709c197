package dev.starq;

import static dev.starq.kernels.jit.Platform.fma;

/**
 * Products of a few hundred numbers in plain loops, with nothing to set up or to warm. The operands are planes: packed
 * column-major matrices of one shape, one after the other in an array.
 */
final class TinyGemm {

    private TinyGemm() {}

    /** Returns the spare array if it has the length, or else a new one. Each result is made this way. */
    static double[] fit(double[] spare, int length) {
        return spare.length == length ? spare : new double[length];
    }

    /**
     * Returns linear combinations of planes.
     *
     * @param size the entries of one plane
     * @param factors for each new plane, one factor for each of the {@code count} old ones
     */
    static double[] combine(double[] planes, int size, double[] factors, int count, double[] spare) {
        double[] out = fit(spare, factors.length / count * size);
        for (int to = 0, f = 0; to < out.length; to += size, f += count) {
            // Three entries at a time share the loop and hide each other's latency. Past the end the last is repeated.
            for (int i0 = 0; i0 < size; i0 += 3) {
                int i1 = Math.min(i0 + 1, size - 1), i2 = Math.min(i0 + 2, size - 1);
                double sum0 = 0, sum1 = 0, sum2 = 0;
                for (int from = 0, k = f; from < planes.length; from += size, k++) {
                    double factor = factors[k];
                    // A plane that takes no part must not pass on its NaN or infinity.
                    if (factor != 0) {
                        sum0 = fma(planes[from + i0], factor, sum0);
                        sum1 = fma(planes[from + i1], factor, sum1);
                        sum2 = fma(planes[from + i2], factor, sum2);
                    }
                }
                out[to + i0] = sum0;
                out[to + i1] = sum1;
                out[to + i2] = sum2;
            }
        }
        return out;
    }

    /** Multiplies each m x depth slice of A by its depth x n slice of B. A complex slice is a real plane and an imaginary one. */
    static double[] facewise(double[] a, double[] b, int m, int depth, int n, boolean complex, double[] spare) {
        int left = m * depth, right = depth * n, size = m * n, planes = a.length / left;
        double[] c = fit(spare, planes * size);
        for (int p = 0; p < planes; p += complex ? 2 : 1) {
            for (int entry = 0, i = 0, j = 0; entry < size; entry++) {
                double re = 0, im = 0;
                for (int x = p * left + i, y = p * right + j * depth, end = x + left; x < end; x += m, y++) {
                    re = fma(a[x], b[y], re);
                    if (complex) {
                        re = fma(-a[x + left], b[y + right], re);
                        im = fma(a[x], b[y + right], fma(a[x + left], b[y], im));
                    }
                }
                c[p * size + entry] = re;
                if (complex) {
                    c[(p + 1) * size + entry] = im;
                }
                i = i + 1 == m ? 0 : i + 1;
                j += i == 0 ? 1 : 0;
            }
        }
        return c;
    }
}
