package dev.starq.bench;

import dev.starq.ElementType;
import dev.starq.Tensor;
import java.util.Locale;

/** Kinds of slice that real data has and Gaussian noise has not. N is unit Gaussian noise. */
enum Family {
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

    /** Square slices, all different. */
    Tensor make(int n, int count) {
        Tensor a = Data.gaussian(ElementType.FLOAT64, n, n, count, 1);
        int border = n / 20;
        switch (this) {
            case ZERO_BORDER ->
                a.setAll((i, j, k) -> Math.min(i, j) < border || Math.max(i, j) >= n - border ? 0 : a.get(i, j, k));
            case DEAD_COLUMN -> a.setAll((i, j, k) -> j == n / 3 ? 0 : a.get(i, j, k));
            case CENTRED -> {
                Tensor means = Data.zeros(n, n, count);
                means.setAll((_, _, _) -> 1.0 / n);
                return ProductSides.OURS.subtract(a, ProductSides.OURS.facewiseProduct(means, a));
            }
            case SMOOTH -> a.setAll((i, j, k) -> smooth((double) i / n, (double) j / n, (double) k / count));
            case RANK_10 -> {
                return product(n, 10, count, 0);
            }
            case MEAN_1E3, MEAN_1E4 -> a.setAll((i, j, k) -> a.get(i, j, k) + (this == MEAN_1E3 ? 1e3 : 1e4));
            case GRADED -> a.setAll((i, j, k) -> a.get(i, j, k) * Math.pow(1e-12, j / (n - 1.0)));
            case HARMONIC -> {
                return product(n, n, count, 1);
            }
        }
        return a;
    }

    static double smooth(double x, double y, double t) {
        return Math.sin(12 * x * y + 5 * t * (x - y))
                + Math.cos(7 * x - 3 * y + 9 * t)
                + 1 / (1 + 20 * ((x - t) * (x - t) + (y - x) * (y - x)));
    }

    /** The product of two Gaussian factors, with term j divided by j to a power. */
    private static Tensor product(int n, int terms, int count, double power) {
        Tensor left = Data.gaussian(ElementType.FLOAT64, n, terms, count, 2);
        left.setAll((i, j, k) -> left.get(i, j, k) / Math.pow(j + 1, power));
        return ProductSides.OURS.facewiseProduct(left, Data.gaussian(ElementType.FLOAT64, terms, n, count, 3));
    }
}
