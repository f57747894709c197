package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleWidth.LANES;

import dev.starq.kernels.jit.Kernel;
import java.util.stream.IntStream;

/**
 * One entry of some tubes on its way into or out of a Fourier transform. In the transform a sample is a run of real parts
 * and then a run of imaginary ones; outside, the parts of a complex entry are neighbours. It is mutable, for reuse.
 */
final class LaneTap {

    private static final LaneTap[] DRILLED = IntStream.range(0, 8)
            .mapToObj(i -> new LaneTap(Kernel.ZEROS, (1 + 4 * i) * LANES))
            .toArray(LaneTap[]::new);

    final double[] entries;
    final int lanes;

    double[] samples;
    int parts = 1;
    int at;
    int run;
    int mirror;
    double a;
    double b;
    double c;
    double d;

    /** @param lanes 1, or a multiple of the padding */
    LaneTap(double[] entries, int lanes) {
        this.entries = entries;
        this.samples = entries;
        this.lanes = lanes;
    }

    /** Sets the array of the transform, and how many parts an entry has. */
    void connect(double[] transform, int entryParts) {
        samples = transform;
        parts = entryParts;
    }

    /**
     * Ties the entry at an index to the sample at {@code first}, and to the conjugate of that at {@code second}.
     *
     * @param factors from {@code from} on, the complex factor of each
     */
    LaneTap tie(int index, int first, int second, double[] factors, int from) {
        at = index;
        run = first;
        mirror = second;
        a = factors[from];
        b = factors[from + 1];
        c = factors[from + 2];
        d = factors[from + 3];
        return this;
    }

    /** Returns a tap on zeros. The calls of a round get every width and both kinds. */
    static LaneTap forDrill(int call) {
        DRILLED[call / 2].parts = 1 + call % 2;
        return DRILLED[call / 2];
    }
}
