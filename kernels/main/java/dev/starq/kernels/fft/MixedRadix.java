package dev.starq.kernels.fft;

import dev.starq.kernels.jit.Gate;
import java.util.ArrayList;
import java.util.List;

/** Decimation in frequency, in place, for a length without large prime factors. Each signal has a vector lane. */
final class MixedRadix implements Fft {

    /** Beyond this, Bluestein's two transforms of twice the length cost less than a butterfly. */
    private static final int MAX_RADIX = 61;

    /** A block of so many numbers stays in L1 for all its remaining stages. */
    private static final int CACHED = 3072;

    private final Gate gate;
    private final int length;
    private final int lanes;
    private final double[] data;
    private final int[] places;
    private final List<Stage> stages = new ArrayList<>();

    MixedRadix(int length, int lanes, Gate gate) {
        this.gate = gate;
        this.length = length;
        this.lanes = lanes;
        data = new double[Math.multiplyExact(2 * lanes, length)];
        places = new int[length];
        Roots roots = new Roots(length, length);
        for (int known = 1, radix; known < length; known *= radix) {
            radix = firstRadix(length / known);
            int span = length / known / radix;
            stages.add(new Stage(radix, span, lanes, rootsOf(radix), twiddles(roots, known, radix, span)));
            for (int f = known * radix - 1; f >= 0; f--) {
                places[f] = places[f % known] + f / known * span;
            }
        }
    }

    static boolean isSmooth(int length) {
        for (int factor = 2; factor <= MAX_RADIX; factor++) {
            while (length % factor == 0) {
                length /= factor;
            }
        }
        return length == 1;
    }

    /** Returns the time for one sample of one signal, as in {@link Fft#cost}. */
    static double cost(int length) {
        double cost = 0;
        for (int radix; length > 1; length /= radix) {
            radix = firstRadix(length);
            cost += radix <= 5 ? 5 * radix + (radix & 1) * 5 : 25 + 5 * radix;
        }
        return cost;
    }

    /** Radix 2 comes last, where it needs no twiddles. */
    private static int firstRadix(int length) {
        int odd = length >> Integer.numberOfTrailingZeros(length), radix = 3;
        if (length % 4 == 0 || odd == 1) {
            return Math.min(length, 4);
        }
        while (odd % radix != 0) {
            radix += 2;
        }
        return radix;
    }

    @Override
    public double[] input() {
        return data;
    }

    @Override
    public double[] transform() {
        transformInPlace(data);
        return data;
    }

    @Override
    public void transformInPlace(double[] samples) {
        transform(samples, 0, 0, length);
    }

    @Override
    public int placeOf(int frequency) {
        return places[frequency];
    }

    @Override
    public void place(int[] frequencies, int count) {
        for (int i = 0; i < count; i++) {
            frequencies[i] = places[frequencies[i]];
        }
    }

    /** Recursion keeps the later stages in cache. */
    private void transform(double[] samples, int stage, int first, int count) {
        boolean cached = 2 * lanes * count <= CACHED || stage + 1 >= stages.size();
        for (int next = stage; next < (cached ? stages.size() : stage + 1); next++) {
            stages.get(next).run(gate, samples, 2 * lanes * first, count / stages.get(next).radix);
        }
        for (int part = first; !cached && part < first + count; part += stages.get(stage).span) {
            transform(samples, stage + 1, part, stages.get(stage).span);
        }
    }

    private static double[] twiddles(Roots roots, int step, int radix, int span) {
        double[] pairs = new double[2 * (radix - 1) * span];
        for (int k = 0, at = 0; k < span; k++) {
            for (int leg = 1; leg < radix; leg++) {
                pairs[at++] = roots.re((long) k * leg * step);
                pairs[at++] = roots.im((long) k * leg * step);
            }
        }
        return pairs;
    }

    private static double[] rootsOf(int radix) {
        int half = radix / 2;
        double[] pairs = new double[2 * half * half];
        for (int i = 0; i < half * half; i++) {
            double angle = -2 * Math.PI * Math.IEEEremainder((i / half + 1) * (i % half + 1), radix) / radix;
            pairs[2 * i] = Math.cos(angle);
            pairs[2 * i + 1] = Math.sin(angle);
        }
        return pairs;
    }
}
