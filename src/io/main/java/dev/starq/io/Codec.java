package dev.starq.io;

import java.util.Locale;

/** How an archive stores the transformed slices. A later release may add a constant. */
public enum Codec {
    /** As their singular triplets, which NumPy can read. */
    SVD,
    /** Through a wavelet and a range coder: far smaller for most real data, and able to bound the error of each cell. */
    WAVELET;

    /** {@return the name in lower case, as the command spells it} */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
