package dev.starq.kernels.fft;

import static dev.starq.kernels.pack.Dense.PAD;

/**
 * One stage of a Fourier transform of many signals, whose samples are each a run of real parts and a run of imaginary
 * parts. A butterfly takes {@code radix} samples, its legs, which lie {@code span} apart. It replaces them by their own
 * transform, and multiplies every leg but the first by a twiddle. After {@code span} butterflies the next block starts.
 */
final class Stage {

    final int radix;
    final int span;
    final int lanes;
    /** An odd radix keeps its root of unity to the power j k as pairs, for j and k from 1 to half of the radix. */
    final double[] roots;
    /** The twiddle factors are pairs of parts, for each butterfly of a block and each leg but the first. */
    final double[] twiddles;
    /** The sums and differences of the opposite legs of one butterfly. */
    final double[] scratch;

    Stage(int radix, int span, int lanes, double[] roots, double[] twiddles) {
        this.radix = radix;
        this.span = span;
        this.lanes = lanes;
        this.roots = roots;
        this.twiddles = twiddles;
        scratch = new double[2 * radix * PAD];
    }

    /** Returns a stage of zeros, on which a kernel can be drilled. */
    static Stage ofZeros(int radix, int span) {
        return new Stage(radix, span, 2 * PAD, new double[radix * radix], new double[2 * radix * span]);
    }

    /** Returns how far a butterfly starts after the first one. */
    int at(int butterfly) {
        return 2 * lanes * (butterfly / span * span * radix + butterfly % span);
    }
}
