package dev.starq.bench;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import java.util.Locale;

/** Gaussian noise, and kinds of slice that real data has. N is unit Gaussian noise. */
enum Family {
    GAUSSIAN,
    /** N inside a frame of zeros, a twentieth of the side wide. */
    ZERO_BORDER,
    /** N with one column of zeros. */
    DEAD_COLUMN,
    /** N less the mean of each column. */
    CENTRED,
    /** Two waves and a bump. */
    SMOOTH,
    RANK_10,
    /** N + 1e3. */
    MEAN_1E3,
    /** N + 1e4. */
    MEAN_1E4,
    /** N with its columns scaled from 1 to 1e-12. */
    GRADED,
    /** Singular values that fall like 1 / j. */
    HARMONIC;

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns square slices that all differ. */
    Tensor make(int n, int count) {
        return make(n, n, count, 1);
    }

    /** Returns a tensor of this family, whose imaginary parts are a second draw. */
    Tensor make(ElementType type, int m, int n, int count, long seed) {
        Tensor a = Data.zeros(type, m, n, count);
        a.copyFrom(make(m, n, count, seed));
        if (type.isComplex()) {
            a.imaginaryPart().copyFrom(make(m, n, count, seed + 100));
        }
        return a;
    }

    private Tensor make(int m, int n, int count, long seed) {
        Tensor a = Data.gaussian(ElementType.FLOAT64, m, n, count, seed);
        int border = Math.min(m, n) / 20;
        switch (this) {
            case GAUSSIAN -> {}
            case ZERO_BORDER ->
                a.setAll((i, j, k) -> Math.min(i, j) < border || Math.min(m - i, n - j) <= border ? 0 : a.get(i, j, k));
            case DEAD_COLUMN -> a.setAll((i, j, k) -> j == n / 3 ? 0 : a.get(i, j, k));
            case CENTRED -> {
                Tensor weights = Data.zeros(1, m, count).setAll((_, _, _) -> 1.0 / m);
                return ProductSides.OURS.subtract(
                        a, ProductSides.OURS.facewiseProduct(weights, a).broadcast(Mode.ONE, m));
            }
            case SMOOTH -> a.setAll((i, j, k) -> smooth((double) i / m, (double) j / n, (double) k / count));
            case RANK_10 -> {
                return product(a, 10, 0, seed);
            }
            case MEAN_1E3, MEAN_1E4 -> a.setAll((i, j, k) -> a.get(i, j, k) + (this == MEAN_1E3 ? 1e3 : 1e4));
            case GRADED -> a.setAll((i, j, k) -> a.get(i, j, k) * Math.pow(1e-12, j / Math.max(1, n - 1.0)));
            case HARMONIC -> {
                return product(a, Math.min(m, n), 1, seed);
            }
        }
        return a;
    }

    static double smooth(double x, double y, double t) {
        return Math.sin(12 * x * y + 5 * t * (x - y))
                + Math.cos(7 * x - 3 * y + 9 * t)
                + 1 / (1 + 20 * ((x - t) * (x - t) + (y - x) * (y - x)));
    }

    /** Returns the product of two Gaussian factors, with term j divided by j to a power. */
    private static Tensor product(Tensor shape, int terms, double power, long seed) {
        Tensor left = Data.gaussian(ElementType.FLOAT64, shape.rows(), terms, shape.slices(), seed + 1);
        left.setAll((i, j, k) -> left.get(i, j, k) / Math.pow(j + 1, power));
        return ProductSides.OURS.facewiseProduct(
                left, Data.gaussian(ElementType.FLOAT64, terms, shape.columns(), shape.slices(), seed + 2));
    }
}
