package dev.starq.kernels.fft;

import org.jspecify.annotations.Nullable;

/** The powers of exp(-2 pi i / n), each the product of a coarse and a fine one, from two tables of about root n. */
public final class Roots {

    private final long n;
    private final long count;
    private final int shift;
    private final int mask;
    private final double[] coarse;
    private final double[] fine;

    /** Prepares the powers of a root of unity from 0 up to {@code count}. */
    public Roots(long n, long count) {
        this.n = n;
        this.count = count;
        shift = (Long.SIZE - Long.numberOfLeadingZeros(count)) / 2;
        mask = (1 << shift) - 1;
        coarse = table(n, 1L << shift, (int) (count >> shift) + 1);
        fine = table(n, 1, 1 << shift);
    }

    public double re(long power) {
        int high = 2 * (int) (power >> shift), low = 2 * ((int) power & mask);
        return coarse[high] * fine[low] - coarse[high + 1] * fine[low + 1];
    }

    public double im(long power) {
        int high = 2 * (int) (power >> shift), low = 2 * ((int) power & mask);
        return coarse[high] * fine[low + 1] + coarse[high + 1] * fine[low];
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Roots that && n == that.n && count == that.count;
    }

    @Override
    public int hashCode() {
        return Long.hashCode(31 * n + count);
    }

    private static double[] table(long n, long step, int count) {
        double[] pairs = new double[2 * count];
        for (int i = 0; i < count; i++) {
            // Whole quarter turns are taken out exactly, so that the angle and its rounding error are small.
            long quarters = Math.round(4.0 * i * step / n);
            double angle = -Math.PI / 2 * (double) (4 * (i * step) - quarters * n) / n;
            double re = Math.cos(angle), im = Math.sin(angle), sign = (quarters & 2) == 0 ? 1 : -1;
            pairs[2 * i] = sign * ((quarters & 1) == 0 ? re : im);
            pairs[2 * i + 1] = sign * ((quarters & 1) == 0 ? im : -re);
        }
        return pairs;
    }
}
