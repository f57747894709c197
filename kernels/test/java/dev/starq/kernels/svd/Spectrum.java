package dev.starq.kernels.svd;

import java.util.stream.IntStream;

/** The families of singular values in LAPACK's tests, and a few more. Each descends from at most 1. */
enum Spectrum {
    ZERO,
    EQUAL,
    EVEN,
    GEOMETRIC,
    MILDLY_GEOMETRIC,
    ONE_LARGE,
    ONE_SMALL,
    TIGHT_CLUSTERS,
    HALF_RANK;

    double[] values(int size) {
        return IntStream.range(0, size).mapToDouble(i -> value(i, size)).toArray();
    }

    private double value(int i, int size) {
        double position = i / Math.max(1.0, size - 1), eps = Math.ulp(1.0);
        return switch (this) {
            case ZERO -> 0;
            case EQUAL -> 1;
            case EVEN -> 1 - position * (1 - eps);
            case GEOMETRIC -> Math.pow(eps, position);
            case MILDLY_GEOMETRIC -> Math.pow(1e-6, position);
            case ONE_LARGE -> i == 0 ? 1 : eps;
            case ONE_SMALL -> i < size - 1 || size == 1 ? 1 : eps;
            case TIGHT_CLUSTERS -> Math.scalb(1 - i * 3 * eps, -(4 * i / size));
            case HALF_RANK -> 2 * i < size ? 1 - position : 0;
        };
    }
}
