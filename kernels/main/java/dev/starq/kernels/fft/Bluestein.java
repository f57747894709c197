package dev.starq.kernels.fft;

import dev.starq.kernels.jit.Gate;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Any length, as a convolution with the chirp exp(i pi t^2 / length), which two transforms of a smooth length do. */
final class Bluestein implements Fft {

    private final Gate gate;
    private final Fft inner;
    private final int length;
    private final int size;
    private final int lanes;
    private final double[] data;
    /** These multiply by the conjugate of the chirp on the way in, by its spectrum over the size, and by that conjugate on the way out. */
    private final Mixer before, between, after;

    Bluestein(int length, int lanes, Gate gate) {
        this.gate = gate;
        this.length = length;
        this.lanes = lanes;
        size = paddedLength(length);
        inner = Fft.of(size, lanes, gate);
        data = new double[inner.input().length];
        double[] chirp = new double[2 * length], filter = new double[2 * size];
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
        int[] inputs = IntStream.range(0, length).toArray(),
                frequencies = IntStream.range(0, size).map(inner::placeOf).toArray();
        // A second forward transform is the inverse one, read backwards.
        int[] results = IntStream.range(0, length)
                .map(f -> inner.placeOf((size - f) % size))
                .toArray();
        for (int f = 0; f < size; f++) {
            filter[2 * f] = spectrum[2 * lanes * frequencies[f]];
            filter[2 * f + 1] = spectrum[2 * lanes * frequencies[f] + lanes];
        }
        before = new Mixer(inputs, inputs, chirp, lanes);
        between = new Mixer(frequencies, frequencies, filter, lanes);
        after = new Mixer(results, results, chirp, lanes);
    }

    /** Returns the cheapest length of a power of two, times a small odd factor, in which the convolution does not wrap round. */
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
        before.gather(gate, data, 0, length, work, 2 * lanes, Mixer.Form.RUNS);
        Arrays.fill(work, 2 * lanes * length, work.length, 0);
        between.gather(gate, inner.transform(), 0, size, data, 2 * lanes, Mixer.Form.RUNS);
        inner.transformInPlace(data);
        after.gather(gate, data, 0, length, work, 2 * lanes, Mixer.Form.RUNS);
        return work;
    }
}
