package dev.starq;

/** An axis of a tensor, numbered as in the literature. */
public enum Mode {
    /** Down a column; size n1. */
    ONE,
    /** Along a row; size n2. */
    TWO,
    /** Along a tube, from one frontal slice to the next; size n3. */
    THREE
}
