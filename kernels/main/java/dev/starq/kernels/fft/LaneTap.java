package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleWidth.LANES;

/**
 * One entry of some tubes on its way into or out of a Fourier transform. In the transform a sample is a run of real parts
 * and then a run of imaginary ones; outside, the parts of a complex entry are neighbours. It is mutable, for reuse.
 */
final class LaneTap {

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

    /** Taps on zeros, of every width and both kinds. */
    static LaneTap[] forDrills() {
        LaneTap[] taps = new LaneTap[8];
        for (int i = 0; i < taps.length; i++) {
            int lanes = (i < 2 ? 1 : 4 * i) * LANES;
            taps[i] = new LaneTap(new double[2 * lanes], lanes);
            taps[i].parts = 1 + i % 2;
        }
        return taps;
    }
}
