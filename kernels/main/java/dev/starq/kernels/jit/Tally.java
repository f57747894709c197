package dev.starq.kernels.jit;

import java.util.concurrent.atomic.LongAdder;

/** The floating-point operations that the kernels of this process have done, as vector code and as scalar twins. */
public record Tally(long vector, long scalar) {

    static final LongAdder VECTOR = new LongAdder();
    static final LongAdder SCALAR = new LongAdder();

    /** Returns the counts so far, which are exact for the calls that have returned. */
    public static Tally now() {
        return new Tally(VECTOR.sum(), SCALAR.sum());
    }

    /** Returns the share of the operations since this tally that vector code did; 0 if there were none. */
    public double vectorShareSince() {
        Tally now = now();
        double inVectors = (double) (now.vector - vector), all = inVectors + (double) (now.scalar - scalar);
        return all == 0 ? 0 : inVectors / all;
    }
}
