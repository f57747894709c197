package dev.starq.kernels.fft;

import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/** Any length, as a convolution with the chirp exp(i pi t^2 / length), which two transforms of a smooth length do. */
final class Bluestein implements Fft {

    private final Simd simd;
    private final Fft inner;
    private final int length;
    private final int size;
    private final int lanes;
    private final double[] data;
    /** The conjugate of the chirp, as pairs. */
    private final double[] chirp;
    /** The spectrum of the chirp, over the size. */
    private final double[] filter;

    Bluestein(int length, int lanes, Simd simd) {
        this.simd = simd;
        this.length = length;
        this.lanes = lanes;
        size = paddedLength(length);
        inner = Fft.of(size, lanes, simd);
        data = new double[inner.input().length];
        chirp = new double[2 * length];
        filter = new double[2 * size];
        Roots roots = new Roots(2L * length, 2L * length);
        for (int t = 0; t < length; t++) {
            long power = (long) t * t % (2L * length);
            chirp[2 * t] = roots.re(power);
            chirp[2 * t + 1] = roots.im(power);
            for (int sample : new int[] {t, (size - t) % size}) {
                inner.input()[2 * lanes * sample] = chirp[2 * t] / size;
                inner.input()[2 * lanes * sample + lanes] = -chirp[2 * t + 1] / size;
            }
        }
        double[] spectrum = inner.transform();
        Arrays.setAll(filter, i -> spectrum[(2 * inner.placeOf(i / 2) + i % 2) * lanes]);
    }

    /** The cheapest length of a power of two, times a small odd factor, in which the convolution does not wrap round. */
    static int paddedLength(int length) {
        long best = 0;
        double least = Double.POSITIVE_INFINITY;
        for (long odd : new long[] {1, 3, 5, 7, 9}) {
            long size = odd;
            while (size < 2L * length - 1) {
                size *= 2;
            }
            double cost = size > Integer.MAX_VALUE / 2 ? Double.MAX_VALUE : size * (MixedRadix.cost((int) size) + 30);
            if (cost < least) {
                least = cost;
                best = size;
            }
        }
        return (int) Math.min(best, 1 << 30);
    }

    @Override
    public double[] input() {
        return data;
    }

    @Override
    public double[] transform() {
        double[] work = inner.input();
        for (int t = 0; t < length; t++) {
            multiply(data, t, chirp, work, t);
        }
        Arrays.fill(work, 2 * lanes * length, work.length, 0);
        double[] spectrum = inner.transform();
        for (int f = 0; f < size; f++) {
            multiply(spectrum, inner.placeOf(f), filter, data, f);
        }
        System.arraycopy(data, 0, work, 0, work.length);
        // A second forward transform is the inverse one, read backwards.
        double[] convolution = inner.transform();
        for (int f = 0; f < length; f++) {
            multiply(convolution, inner.placeOf(f == 0 ? 0 : size - f), chirp, data, f);
        }
        return data;
    }

    /** Sets sample t of the target to a sample of the source times factor t. */
    private void multiply(double[] from, int sample, double[] factors, double[] to, int t) {
        double re = factors[2 * t], im = factors[2 * t + 1];
        if (lanes == 1) {
            to[2 * t] = from[2 * sample] * re - from[2 * sample + 1] * im;
            to[2 * t + 1] = from[2 * sample] * im + from[2 * sample + 1] * re;
        } else {
            System.arraycopy(from, 2 * lanes * sample, to, 2 * lanes * t, 2 * lanes);
            simd.rotate(to, 2 * lanes * t, 2 * lanes * t + lanes, lanes, re, im);
        }
    }
}
