package dev.starq.kernels.jit;

import java.lang.foreign.MemorySegment;
import java.util.List;

/** Vector code that is switched on as one unit, and the process-wide record of whether it is compiled. */
public final class Kernel {

    /** A short call of one method on throwaway data, which gets that method compiled. */
    public interface Drill {
        /**
         * Runs about 20 loop iterations, and allocates nothing itself. All calls together take every branch, since C2 throws its
         * code away on meeting a branch that it has not seen.
         *
         * @param call from 0 up to {@link #CALLS}
         * @param memory 256 kB of native zeros
         */
        void run(int call, MemorySegment memory);
    }

    enum State {
        COLD,
        /** Being drilled, while callers use the twin. */
        HEATING,
        /** Being drilled, for work so long that it waits for the kernel. */
        AWAITED,
        COMPILED
    }

    /** The calls in one round of a drill. */
    static final int CALLS = 16;

    /** An array for the drills, which keep it zero. */
    @SuppressWarnings("MutablePublicArray") // Only the drills touch it.
    public static final double[] ZEROS = new double[2048];

    /** It is not final, so C2 cannot know that it is 0. */
    @SuppressWarnings("FieldCanBeFinal")
    private static int hiddenZero = 0;

    final String name;
    final List<Drill> drills;

    /** Written under the heater's lock, like the two fields below. */
    volatile State state = Platform.VECTOR && Platform.SKIP_WARMUP ? State.COMPILED : State.COLD;

    /** The processor time that compiling takes. */
    double priceNanos;

    /** The time that callers have lost for want of this kernel. */
    double lostNanos;

    /** @param priceMillis roughly the processor time that drilling and compiling take */
    public Kernel(String name, int priceMillis, Drill... drills) {
        this.name = name;
        this.priceNanos = 1e6 * priceMillis;
        this.drills = List.of(drills);
    }

    /**
     * Returns a step that C2 cannot see. It then leaves a loop as it is written, where it would otherwise unroll it and hoist its range
     * checks, at a cost that only long loops repay.
     */
    public static int opaque(int step) {
        return step + hiddenZero;
    }

    public boolean isCompiled() {
        return state == State.COMPILED;
    }

    @Override
    public String toString() {
        return name;
    }
}
