package dev.starq.kernels.fft;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;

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

    /** Does so many butterflies, from the start of a block on, in the kernel of the radix or in its twin. */
    void run(Gate gate, double[] data, int start, int count) {
        Kernel kernel = radix == 4
                ? ButterflyOfFour.KERNEL
                : radix == 3 ? ButterflyOfThree.KERNEL : radix == 5 ? ButterflyOfFive.KERNEL : OddButterfly.KERNEL;
        if (radix == 2) {
            sumsAndDifferences(data, start, 2 * lanes, count);
        } else if (gate.enter(kernel, (long) count * lanes * radix * (radix == 4 ? 8 : 2 * radix + 6))) {
            switch (radix) {
                case 4 -> ButterflyOfFour.Vectors.run(this, data, start, count);
                case 3 -> ButterflyOfThree.Vectors.run(this, data, start, count);
                case 5 -> ButterflyOfFive.Vectors.run(this, data, start, count);
                default -> OddButterfly.Vectors.run(this, data, start, count);
            }
            gate.leave();
        } else if (radix == 4) {
            ButterflyOfFour.twin(this, data, start, count);
        } else {
            OddButterfly.twin(this, data, start, count);
        }
    }

    /** Radix 2 is only ever the last stage, which has no twiddles. */
    private static void sumsAndDifferences(double[] data, int start, int leg, int count) {
        for (int first = start; first < start + 2 * leg * count; first += 2 * leg) {
            for (int at = first; at < first + leg; at++) {
                double x = data[at], y = data[at + leg];
                data[at] = x + y;
                data[at + leg] = x - y;
            }
        }
    }
}
