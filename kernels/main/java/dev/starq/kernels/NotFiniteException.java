package dev.starq.kernels;

/** A decomposition met NaN or infinity. The caller knows the tensor, and names the index. */
public final class NotFiniteException extends IllegalArgumentException {

    private static final long serialVersionUID = 1;

    public NotFiniteException() {
        super("the matrix holds NaN or infinity");
    }
}
