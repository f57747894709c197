package dev.starq.kernels.warmup;

import dev.starq.kernels.platform.Platform;
import java.lang.foreign.Arena;
import java.util.List;

/** Vector code that is switched on as one unit, and the process-wide record of whether it is compiled. */
public final class Kernel {

    /** Short runs on throwaway data that get the code compiled. */
    public interface Drills {
        /**
         * Each drill calls one method about eight times, for about 200 loop iterations in all, and allocates nothing
         * itself. It takes every branch, since C2 throws its code away on meeting a branch that it has not seen.
         */
        List<Runnable> create(Arena arena);
    }

    enum State {
        COLD,
        /** Being drilled, while callers use the twin. */
        HEATING,
        /** Being drilled, for work so long that it waits for the kernel. */
        AWAITED,
        COMPILED
    }

    final String name;
    final Drills drills;

    /** Written under the heater's lock, like the two fields below. */
    volatile State state = Platform.VECTOR && Platform.SKIP_WARMUP ? State.COMPILED : State.COLD;

    /** The processor time that compiling takes. */
    double priceNanos;

    /** The time that callers have lost for want of this kernel. */
    double lostNanos;

    /** @param priceMillis roughly the processor time that drilling and compiling take */
    public Kernel(String name, int priceMillis, Drills drills) {
        this.name = name;
        this.priceNanos = 1e6 * priceMillis;
        this.drills = drills;
    }

    public boolean isCompiled() {
        return state == State.COMPILED;
    }

    @Override
    public String toString() {
        return name;
    }
}
