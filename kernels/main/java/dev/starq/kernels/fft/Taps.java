package dev.starq.kernels.fft;

/** For each entry of a tube: the sample of a Fourier transform that it feeds or reads, and a complex factor. Equal taps must give equal answers. */
public interface Taps {

    int count();

    int sample(int entry);

    double re(int entry);

    double im(int entry);

    /** Whether every factor is 1, so that the taps only reorder a tube. */
    boolean isPlain();
}
