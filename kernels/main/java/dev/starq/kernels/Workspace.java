package dev.starq.kernels;

import dev.starq.kernels.warmup.Gate;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.CancellationException;
import java.util.function.BooleanSupplier;

/** What one thread holds during one parallel loop: its native scratch memory, its gate to the kernels, and the word to stop. */
public final class Workspace implements AutoCloseable {

    private static final int CACHE_LINE = 64;

    private final Arena arena = Arena.ofConfined();
    private final BooleanSupplier stopped;
    private final Gate gate;
    private final int crew;

    Workspace(boolean patient, int crew, BooleanSupplier stopped) {
        this.crew = crew;
        this.stopped = stopped;
        this.gate = new Gate(patient, this::checkpoint);
    }

    public Gate gate() {
        return gate;
    }

    /** How many threads a task may use, its own included: more than one if the loop has fewer tasks than threads. */
    public int crew() {
        return crew;
    }

    /** Zeroed memory that lives until the loop ends. */
    public MemorySegment allocate(long bytes) {
        return arena.allocate(bytes, CACHE_LINE);
    }

    /** Throws if the caller was interrupted or another thread of the loop failed. */
    public void checkpoint() {
        if (stopped.getAsBoolean()) {
            throw new CancellationException("interrupted");
        }
    }

    @Override
    public void close() {
        gate.close();
        arena.close();
    }
}
