package dev.starq.kernels.pack;

/** The matrices that one call of a transposer takes, so that small ones share its set-up. It is mutable, for reuse. */
public final class Pile {

    int count;
    long step, last, toStep;

    /**
     * Sets the matrices. Distances count numbers.
     *
     * @param toLast from the first matrix of the source to its last, which may overlap the one before it
     */
    public Pile of(int matrices, long inSource, long toLast, long inTarget) {
        count = matrices;
        step = inSource;
        last = toLast;
        toStep = inTarget;
        return this;
    }
}
