package dev.starq.kernels;

import java.util.List;

/**
 * Tells whether a group of vector kernels is compiled yet, and gets it there.
 *
 * <p>Until C2 has compiled a kernel, each vector operation allocates an object and the kernel runs a hundred times
 * slower than its scalar twin. Both give the same bits, so the twin does the real work while short drills on
 * throwaway data heat the kernels. The JIT compiler's counters are the only lasting state.
 */
public final class Warmup {

    /**
     * A short run that takes every branch of one kernel, so that real data does not throw the compiled code away.
     *
     * @param operations roughly how many vector loads, stores and arithmetic operations it does
     */
    public record Drill(int operations, Runnable run) {}

    /** A compiled operation takes under a nanosecond, one that allocates over ten. */
    private static final int COMPILED_NANOS = 3;

    /** Drills get one part in this many of the time, so a short run ends before C2 is kept busy with them. */
    private static final int WORK_PER_DRILL = 3;

    /** Compiling takes seconds, so a run that is over within one would pay for the drills and gain nothing. */
    private static final long FIRST_DRILL = System.nanoTime() + 1_000_000_000;

    private final List<Drill> drills;
    private int passed;
    private long idleSince = System.nanoTime();
    private long credit;

    public Warmup(List<Drill> drills) {
        this.drills = drills;
        this.passed = Platform.SKIP_WARMUP ? drills.size() : 0;
    }

    /** Call between pieces of work. Takes microseconds in a hot process, and nothing once it has said yes. */
    public boolean isCompiled() {
        if (passed == drills.size()) {
            return true;
        }
        long now = System.nanoTime();
        if (now - FIRST_DRILL < 0) {
            idleSince = now;
            return false;
        }
        credit += (now - idleSince) / WORK_PER_DRILL;
        // One miss is free: in a hot process the first run of a drill finds the caches cold.
        boolean retry = credit >= 0;
        while (passed < drills.size() && (credit >= 0 || retry)) {
            Drill drill = drills.get(passed);
            drill.run().run();
            long elapsed = System.nanoTime() - now;
            now += elapsed;
            if (elapsed <= (long) COMPILED_NANOS * drill.operations()) {
                passed++;
                retry = true;
            } else {
                retry = credit >= 0;
                credit -= elapsed;
            }
        }
        idleSince = now;
        return passed == drills.size();
    }
}
