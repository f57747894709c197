package dev.starq;

import dev.starq.kernels.Workers;
import dev.starq.kernels.fft.Roots;
import dev.starq.kernels.fft.Taps;
import dev.starq.kernels.fft.TubeFft;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The DCT and the DFT. Both are a Fourier transform between two sets of {@link Taps}, so one description gives the
 * fast transform and, for few slices or short tubes, the matrix.
 *
 * @param gain a factor on the way forward, and its inverse on the way back, which saves a pass for each
 */
record FourierBasis(Kind kind, int length, int size, double gain) implements Basis {

    enum Kind {
        /** DCT-II, as the real part of a transform of the reordered tube (Makhoul). */
        COSINE,
        /** Frequencies 0, 1, -1, 2, -2 and so on. */
        COMPLEX,
        /** Frequencies 0, 1, 2 and so on; on the way back each also stands for its negative. */
        HALF
    }

    /** Building one entry of the matrix takes as long as this many operations of the product. */
    private static final double FLOPS_PER_ENTRY = 400;

    /** The product does its operations so much faster than the transform does those that it counts as. */
    private static final double PRODUCT_LEAD = 1.6;

    private static final long MAX_ENTRIES = 1 << 22;

    FourierBasis(Kind kind, int length, int size) {
        this(kind, length, size, 1);
    }

    FourierBasis withGain(double factor) {
        return new FourierBasis(kind, length, size, factor);
    }

    /** Returns the basis of the slices that determine the others when the input is real. */
    FourierBasis half() {
        return new FourierBasis(Kind.HALF, length, size / 2 + 1);
    }

    /** Returns whether a slice of the half basis stands for two. */
    boolean isPaired(int slice) {
        return kind == Kind.HALF && slice > 0 && 2 * slice != length;
    }

    @Override
    public boolean isComplex() {
        return kind != Kind.COSINE;
    }

    @Override
    public Tensor matrix() {
        return matrix(frequencies(0, size, true), samples(0, length));
    }

    @Override
    public Tensor complement() {
        return matrix(frequencies(size, length, true), samples(0, length));
    }

    @Override
    public Basis leading(int p) {
        return new FourierBasis(kind, length, p);
    }

    @Override
    public TubeMap forward() {
        return route(samples(0, length), frequencies(0, size, false));
    }

    @Override
    public TubeMap back(int first, int count) {
        return route(frequencies(0, size, true), samples(first, first + count));
    }

    boolean isFast(long tubes, long entries) {
        return entries > MAX_ENTRIES
                || entries * (2.0 * tubes + FLOPS_PER_ENTRY) * (isComplex() ? 2 : 1)
                        > PRODUCT_LEAD * (tubes + 16) * TubeFft.flopsPerTube(length, kind != Kind.COMPLEX);
    }

    private TubeMap route(Taps in, Taps out) {
        return new TubeMap() {
            private volatile @Nullable TubeProduct product;

            @Override
            public void apply(Tensor a, Tensor result, Sums sums, Scratch scratch, Workers workers) {
                // The matrix takes half the time in single precision, and the fast transform does not.
                int speed = sums == Sums.FAST && a.type().element.isSingle() ? 2 : 1;
                if (isFast((long) a.rows() * a.columns(), (long) in.count() * out.count() / speed)) {
                    transform(a, in, result, out, scratch, workers);
                    return;
                }
                TubeProduct known = product;
                if (known == null) {
                    product = known = new TubeProduct(matrix(in, out));
                }
                known.apply(a, result, sums, scratch, workers);
            }
        };
    }

    private void transform(Tensor a, Taps in, Tensor result, Taps out, Scratch scratch, Workers workers) {
        // A group of tubes must lie in runs, along or across it.
        Tensor runs = a.stride(Mode.THREE) != 1 && a.isByRows() ? scratch.copy(a, a.type()) : a;
        Tensor from = isComplex() ? runs : TubeProduct.asReal(runs, scratch);
        Tensor to = isComplex() ? result : TubeProduct.asReal(result, scratch);
        TubeFft.transform(length, from.batch(), in, to.batch(), out, workers);
    }

    private Taps samples(int from, int to) {
        return new Samples(from, to - from, isComplex() ? 0 : length);
    }

    private Taps frequencies(int from, int to, boolean back) {
        Roots turns = new Roots(4L * length, kind == Kind.COSINE ? to : 0);
        double unit = (back ? 1 / gain : gain) / Math.sqrt(length);
        return new Frequencies(this, from, to - from, back, unit, unit * Math.sqrt(2), turns);
    }

    /** @param reordered 0, or the length of a tube whose even entries come first, and then the odd ones backwards */
    private record Samples(int first, int count, int reordered) implements Taps {
        @Override
        public int sample(int entry) {
            int t = first + entry;
            return reordered == 0 ? t : t % 2 == 0 ? t / 2 : reordered - 1 - t / 2;
        }

        @Override
        public double re(int entry) {
            return 1;
        }

        @Override
        public double im(int entry) {
            return 0;
        }

        @Override
        public boolean isPlain() {
            return true;
        }
    }

    /**
     * @param unit the factor that makes a frequency of the DFT a unit vector, with the gain
     * @param cosineUnit the same for every cosine but the first
     * @param turns the quarter-sample shifts of the DCT
     */
    private record Frequencies(
            FourierBasis basis, int first, int count, boolean back, double unit, double cosineUnit, Roots turns)
            implements Taps {
        @Override
        public int sample(int entry) {
            int k = first + entry, frequency = basis.kind != Kind.COMPLEX ? k : k % 2 == 1 ? (k + 1) / 2 : -k / 2;
            int signed = back && basis.isComplex() ? -frequency : frequency;
            return signed < 0 ? signed + basis.length : signed;
        }

        @Override
        public double re(int entry) {
            int k = first + entry;
            if (basis.isComplex() || k == 0) {
                return back && basis.isPaired(k) ? 2 * unit : unit;
            }
            return cosineUnit * turns.re(k);
        }

        @Override
        public double im(int entry) {
            return basis.isComplex() ? 0 : cosineUnit * turns.im(first + entry);
        }

        /** Returns whether a slice of a real tensor is real, and so its factors too. */
        @Override
        public boolean isReal(int entry) {
            return basis.kind == Kind.HALF && !basis.isPaired(first + entry);
        }

        @Override
        public boolean isPlain() {
            return false;
        }
    }

    /** Returns the matrix of the map from one set of taps to another. */
    private Tensor matrix(Taps in, Taps out) {
        double[] cos = new double[length], sin = new double[length];
        for (int t = 0; t < length; t++) {
            double angle = -2 * Math.PI * (2L * t > length ? t - length : t) / length;
            cos[t] = Math.cos(angle);
            sin[t] = 2L * t == length ? 0 : Math.sin(angle);
        }
        int parts = isComplex() ? 2 : 1, at = 0;
        double[] entries = new double[Math.toIntExact((long) in.count() * out.count() * parts)];
        int[] samples = new int[out.count()];
        double[] outRe = new double[samples.length], outIm = new double[samples.length];
        Arrays.setAll(samples, out::sample);
        Arrays.setAll(outRe, out::re);
        Arrays.setAll(outIm, out::im);
        for (int j = 0; j < in.count(); j++) {
            long sample = in.sample(j);
            double inRe = in.re(j), inIm = in.im(j);
            for (int i = 0; i < samples.length; i++) {
                int turn = (int) (sample * samples[i] % length);
                double re = inRe * outRe[i] - inIm * outIm[i], im = inRe * outIm[i] + inIm * outRe[i];
                entries[at++] = re * cos[turn] - im * sin[turn];
                if (parts == 2) {
                    entries[at++] = re * sin[turn] + im * cos[turn];
                }
            }
        }
        return Tensor.wrap(
                MemorySegment.ofArray(entries), ElementType.FLOAT64.complexIf(isComplex()), out.count(), in.count(), 1);
    }
}
