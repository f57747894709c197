package dev.starq.kernels.jit;

/** The width of a vector of this precision, for code that must also load without the Vector API. */
public final class DoubleWidth {

    public static final int LANES = Platform.VECTOR_BITS / Double.SIZE;

    private DoubleWidth() {}
}
