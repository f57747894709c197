package dev.starq.kernels.jit;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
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

    /** How often a drill on memory of several kinds calls its kernel. */
    public static final int CALLS = 16;

    /** It is not final, so C2 cannot know that it is 0. */
    @SuppressWarnings("FieldCanBeFinal")
    private static int hiddenZero = 0;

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

    /**
     * Native memory for each call of a drill, with room for so many doubles. An access checks whether its segment is confined to
     * a thread, and C2 must see both answers. Only one call gets a confined one: if more did, C2 would hoist the test of the owner
     * out of the loop, fail on the other kind, and compile again.
     */
    public static Object[] nativeZeros(Arena arena, int numbers) {
        // C2 builds on the kinds of segment that are loaded so far, and would throw its code away when these turn up.
        var _ = new Object[] {MemorySegment.ofArray(new double[0]), MemorySegment.ofArray(new byte[0]), Arena.ofShared()
        };
        long bytes = (long) Double.BYTES * numbers;
        Object[] memory = repeated(Arena.ofAuto().allocate(bytes));
        memory[0] = arena.allocate(bytes);
        return memory;
    }

    /** The same memory for each call of a drill. */
    public static Object[] repeated(Object memory) {
        Object[] all = new Object[CALLS];
        Arrays.fill(all, memory);
        return all;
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
