package dev.starq.kernels.svd;

import dev.starq.testkit.Mat;
import java.util.Random;
import java.util.stream.IntStream;

/** Matrices with a pattern in their entries. Their rounding errors are correlated, unlike those of random ones. */
enum Structure {
    MIN,
    SIGN,
    STEPS,
    TRIANGULAR,
    MINUS_ONES_ABOVE,
    KAHAN,
    HILBERT,
    VANDERMONDE,
    SECOND_DIFFERENCE,
    CIRCULANT,
    CHECKERBOARD,
    BITS,
    SPARSE,
    REPEATED_COLUMNS,
    REPEATED_BLOCKS,
    ZERO_BORDER,
    CENTRED,
    LARGE_MEAN,
    SMOOTH,
    BUMP,
    LOW_RANK,
    LOW_RANK_AND_NOISE,
    DECAYING,
    GRADED_BOTH_WAYS,
    GRADED_AND_DEPENDENT;

    /** The seed decides the parameters, whether it is transposed, and how a complex one gets its phases. */
    Mat make(int rows, int cols, boolean complex, Random random) {
        Mat a = random.nextBoolean()
                ? real(rows, cols, random)
                : real(cols, rows, random).transpose();
        if (!complex) {
            return a;
        }
        double down = random.nextInt(3), across = random.nextInt(2) * 0.7;
        return Mat.of(
                rows,
                cols,
                (i, j) -> a.re[i][j] * Math.cos(down * i + across * j),
                (i, j) -> a.re[i][j] * Math.sin(down * i + across * j));
    }

    private Mat real(int m, int n, Random random) {
        int k = 1 + random.nextInt(12);
        double t = random.nextDouble(), large = Math.pow(10, k);
        Mat noise = Mat.random(m, n, false, random);
        double[][] e = noise.re;
        return switch (this) {
            case MIN -> Mat.of(m, n, (i, j) -> 1 + Math.min(i, j));
            case SIGN -> Mat.of(m, n, (i, j) -> Integer.signum(i - j));
            case STEPS -> Mat.of(m, n, (i, j) -> Math.floorDiv(i + j, k));
            case TRIANGULAR -> Mat.of(m, n, (i, j) -> i <= j ? 1 : 0);
            case MINUS_ONES_ABOVE -> Mat.of(m, n, (i, j) -> i == j ? 1 : i < j ? -1 : 0);
            case KAHAN -> kahan(m, n, 0.9 + t / 2);
            case HILBERT -> Mat.of(m, n, (i, j) -> 1.0 / (i + j + k));
            case VANDERMONDE -> Mat.of(m, n, (i, j) -> Math.pow((i + 1.0) / m, j));
            case SECOND_DIFFERENCE -> Mat.of(m, n, (i, j) -> i == j ? 2 : Math.abs(i - j) == 1 ? -1 : 0);
            case CIRCULANT -> Mat.of(m, n, (i, j) -> 1.0 / (1 + Math.floorMod(i - j, n)));
            case CHECKERBOARD -> Mat.of(m, n, (i, j) -> (i / k + j / k) % 2);
            case BITS -> Mat.of(m, n, (i, j) -> k % 2 == 0 ? i ^ j : Integer.bitCount(i & j) % 2 * 2 - 1);
            case SPARSE -> Mat.of(m, n, (_, _) -> random.nextInt(Math.max(m, n)) < 2 ? 1 : 0);
            case REPEATED_COLUMNS -> Mat.of(m, n, (i, j) -> e[i][j / (k + 1)]);
            case REPEATED_BLOCKS ->
                Mat.of(m, n, (i, j) -> i / 20 == j / 20 ? Math.pow(0.5, j % 20) * e[i % 20][j % 20] : 0);
            case ZERO_BORDER -> Mat.of(m, n, (i, j) -> Math.min(Math.min(i, m - 1 - i), j) < k ? 0 : e[i][j]);
            case CENTRED ->
                noise.minus(noise.times(Mat.of(n, 1, (_, _) -> 1.0 / n)).times(Mat.of(1, n, (_, _) -> 1)));
            case LARGE_MEAN -> Mat.of(m, n, (i, j) -> large + e[i][j]);
            case SMOOTH -> Mat.of(m, n, (i, j) -> Math.sin(4.0 * k * i * j / m / n) + 1 / (1 + Math.hypot(i, j) / m));
            case BUMP -> Mat.of(m, n, (i, j) -> Math.exp(-5 * k * Math.pow((double) i / m + (double) j / n - t, 2)));
            case LOW_RANK -> Mat.random(m, k, false, random).times(Mat.random(k, n, false, random));
            case LOW_RANK_AND_NOISE -> LOW_RANK.real(m, n, random).plus(noise.times(1 / large));
            case DECAYING -> {
                double[] values = IntStream.rangeClosed(1, Math.min(m, n))
                        .mapToDouble(j -> Math.pow(j, -4 * t))
                        .toArray();
                yield Mat.withValues(m, n, values, false, random);
            }
            case GRADED_BOTH_WAYS -> Mat.of(m, n, (i, j) -> e[i][j] * Math.pow(large, -t * i / m - 2.0 * j / n));
            case GRADED_AND_DEPENDENT ->
                Mat.of(m, n, (i, j) -> e[i][j % Math.ceilDiv(n, 2)] * Math.pow(large, -4.0 * j / n));
        };
    }

    static Mat kahan(int rows, int cols, double angle) {
        return Mat.of(rows, cols, (i, j) -> Math.pow(Math.sin(angle), i) * (i == j ? 1 : i < j ? -Math.cos(angle) : 0));
    }
}
