package dev.starq.io.internal.compress;

/** An error target that the chosen p or precision cannot meet. The message names the least error. */
final class OutOfReachException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    OutOfReachException(String message) {
        super(message);
    }
}
