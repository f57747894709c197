package dev.starq.kernels.fft;

/** For each entry of a tube: the sample of a Fourier transform that it feeds or reads, and a complex factor. */
public final class Taps {

    public final int[] sample;
    public final double[] re;
    public final double[] im;

    public Taps(int count) {
        sample = new int[count];
        re = new double[count];
        im = new double[count];
    }

    public void set(int entry, int newSample, double magnitude, double angle) {
        sample[entry] = newSample;
        re[entry] = magnitude * Math.cos(angle);
        im[entry] = magnitude * Math.sin(angle);
    }

    public int count() {
        return sample.length;
    }
}
