package dev.starq.kernels.fft;

/** Says for each entry of a tube which sample of a Fourier transform it feeds or reads, and with what complex factor. Equal taps must give equal answers. */
public interface Taps {

    int count();

    int sample(int entry);

    double re(int entry);

    double im(int entry);

    /** Returns whether an entry that is read has an imaginary part of exactly 0, which rounding must not change. */
    default boolean isReal(int entry) {
        return false;
    }

    /** Returns whether every factor is 1, so that the taps only reorder a tube. */
    boolean isPlain();
}
