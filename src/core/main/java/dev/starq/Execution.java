package dev.starq;

import dev.starq.kernels.Workers;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/**
 * How work is run: on how many threads, in what scratch memory, and who hears of its progress. It never changes a bit of a result.
 *
 * <p>Threads are started by a call and joined before it returns. Small jobs, and jobs on memory of a confined arena,
 * stay on the calling thread.
 */
public final class Execution {

    /** Hears of progress, on the thread that made the call. An exception from it stops the work. */
    @FunctionalInterface
    public interface Progress {
        /**
         * Reports progress.
         *
         * @param stage a few words for a person
         * @param share how much of that stage is done, from 0 to 1
         */
        void update(String stage, double share);
    }

    private final int threads;
    private final Progress progress;
    /** Empty while a call is using it. */
    private final AtomicReference<MemorySegment> workspace;

    private Execution(int threads, Progress progress, AtomicReference<MemorySegment> workspace) {
        this.workspace = workspace;
        this.threads = threads;
        this.progress = progress;
    }

    /** {@return the default: one thread for each processor} */
    public static Execution allCores() {
        return onThreads(Runtime.getRuntime().availableProcessors());
    }

    /** {@return an execution on at most this many threads, the calling one included} */
    public static Execution onThreads(int threads) {
        Require.range("threads", threads, 1, Integer.MAX_VALUE);
        return new Execution(threads, (stage, share) -> {}, new AtomicReference<>(MemorySegment.NULL));
    }

    /** {@return the same execution, reporting to a listener} */
    public Execution withProgress(Progress listener) {
        return new Execution(threads, Objects.requireNonNull(listener, "listener"), workspace);
    }

    /**
     * {@return the same execution, with memory for temporary tensors} A loop then reuses the same pages, where each call
     * would otherwise ask the operating system for fresh ones. An SVD needs room for the p transformed slices. What does
     * not fit, or is needed while another call holds the workspace, is allocated as usual.
     *
     * @param memory writable, off the heap, and apart from every tensor; calls leave anything in it
     */
    public Execution withWorkspace(MemorySegment memory) {
        Require.that(memory.isNative() && !memory.isReadOnly(), "the workspace must be writable and off the heap");
        return new Execution(threads, progress, new AtomicReference<>(memory));
    }

    /** {@return the most threads that a call uses} */
    public int threads() {
        return threads;
    }

    /** {@return the listener, for code that reports stages of its own} */
    public Progress progress() {
        return progress;
    }

    MemorySegment borrowWorkspace() {
        return workspace.getAndSet(MemorySegment.NULL);
    }

    void returnWorkspace(MemorySegment memory) {
        if (memory.byteSize() > 0) {
            workspace.set(memory);
        }
    }

    Workers workers(String stage) {
        return new Workers(threads, share -> progress.update(stage, share));
    }

    /** For minor steps, which would make a progress bar jump. */
    Workers quiet() {
        return Workers.of(threads);
    }
}
