package dev.starq.bench;

import java.util.function.Supplier;

/**
 * One way to do the work of a row, with its memory set up.
 *
 * @param answer numbers that every side of the row must agree on after a run; none if the sides' work differs
 */
record Side(Runnable work, Supplier<double[]> answer) {

    Side unchecked() {
        return new Side(work, () -> new double[0]);
    }
}
