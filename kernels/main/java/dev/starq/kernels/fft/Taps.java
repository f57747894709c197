package dev.starq.kernels.fft;

/** For each entry of a tube: the sample of a Fourier transform that it feeds or reads, and a complex factor. Equal taps must give equal answers. */
public interface Taps {

    int count();

    int sample(int entry);

    double re(int entry);

    double im(int entry);

    /** Whether an entry that is read has an imaginary part of exactly 0, which rounding must not change. */
    default boolean isReal(int entry) {
        return false;
    }

    /** Whether every factor is 1, so that the taps only reorder a tube. */
    boolean isPlain();
}
