package dev.starq.kernels.fft;

import dev.starq.kernels.jit.Gate;

/**
 * The discrete Fourier transform of some signals at once, with one thread's buffer. Sample t of all signals is a run of
 * {@code lanes} real parts, followed by a run of imaginary parts.
 */
interface Fft {

    /** Returns a transform for one lane, or for a multiple of the padding. */
    static Fft of(int length, int lanes, Gate gate) {
        boolean smooth = MixedRadix.isSmooth(length);
        if (lanes == 1 && (smooth || FourStep.fillsLanes(length))) {
            return new FourStep(length, gate);
        }
        return smooth ? new MixedRadix(length, lanes, gate) : new Bluestein(length, lanes, gate);
    }

    /** Returns the length of the transforms by which a transform of this length is computed. */
    static int paddedLength(int length) {
        return MixedRadix.isSmooth(length) ? length : Bluestein.paddedLength(length);
    }

    /** Returns the time for one sample of one signal, as a number of operations of a matrix product. */
    static double cost(int length) {
        int padded = paddedLength(length);
        return padded == length ? MixedRadix.cost(length) : (2 * MixedRadix.cost(padded) + 40) * padded / length;
    }

    /** Returns the array that takes the samples. */
    double[] input();

    /** Uses up the input. Frequency f is sample {@link #placeOf}(f) of the result. */
    double[] transform();

    /** Transforms another array of the input's length, which gets the result. */
    default void transformInPlace(double[] samples) {
        System.arraycopy(samples, 0, input(), 0, samples.length);
        System.arraycopy(transform(), 0, samples, 0, samples.length);
    }

    default int placeOf(int frequency) {
        return frequency;
    }

    /** Replaces the leading frequencies by their places. */
    default void place(int[] frequencies, int count) {}
}
