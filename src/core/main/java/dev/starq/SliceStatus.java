package dev.starq;

/** What became of one slice of a batch. A later release may add a constant. */
public enum SliceStatus {
    /** Its result is valid. */
    OK,
    /** It holds NaN or infinity, its norm overflows, or a function of it is not finite. */
    NOT_FINITE,
    /** It is singular to working precision. */
    SINGULAR,
    /** It differs from its conjugate transpose in more than the last half of the digits. */
    NOT_HERMITIAN,
    /** It has an eigenvalue that is not positive, to working precision. */
    NOT_POSITIVE_DEFINITE
}
