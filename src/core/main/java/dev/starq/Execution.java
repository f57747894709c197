package dev.starq;

import dev.starq.kernels.Workers;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * How work is run: on how many threads, in what scratch memory, and who hears of its progress. It never changes a bit of a result.
 *
 * <p>Helper threads have left a call before it returns, and end after 0.1 s without work. Small jobs, and jobs on memory of a confined arena,
 * stay on the calling thread.
 *
 * <p>An execution is immutable, and threads may share it. They then call its listener at once.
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

    private static final Progress SILENT = (_, _) -> {};

    private final Workers workers;
    private final Progress progress;
    private final MemorySegment workspace;

    /** Whether a call is using the workspace. */
    private final AtomicBoolean lent;

    private Execution(Workers workers, Progress progress, MemorySegment workspace, AtomicBoolean lent) {
        this.workspace = workspace;
        this.lent = lent;
        this.workers = workers;
        this.progress = progress;
    }

    /** {@return the default: one thread for each processor} */
    public static Execution allCores() {
        return onThreads(Runtime.getRuntime().availableProcessors());
    }

    /**
     * {@return an execution on at most this many threads, the calling one included}
     *
     * @throws IllegalArgumentException if {@code threads} is below 1
     */
    public static Execution onThreads(int threads) {
        Require.range("threads", threads, 1, Integer.MAX_VALUE);
        return new Execution(Workers.of(threads), SILENT, MemorySegment.NULL, new AtomicBoolean());
    }

    /**
     * {@return the same execution, whose threads beside the calling one come from an executor} It then starts no worker thread.
     * The calling thread does whatever the executor is too busy for or rejects, so a call from within that executor cannot deadlock.
     *
     * @param executor gets fewer than {@link #threads} tasks for each step of a call; its {@code execute} must not wait for room
     */
    public Execution withExecutor(Executor executor) {
        Workers borrowed = new Workers(threads(), Objects.requireNonNull(executor, "executor"), workers.progress());
        return new Execution(borrowed, progress, workspace, lent);
    }

    /** {@return the {@linkplain #withExecutor caller's executor}, for code that runs tasks of its own} */
    public Optional<Executor> executor() {
        return Optional.of(workers.helpers()).filter(helpers -> !helpers.equals(Workers.ALONE.helpers()));
    }

    /** {@return the same execution, reporting to a listener} */
    public Execution withProgress(Progress listener) {
        return new Execution(workers, Objects.requireNonNull(listener, "listener"), workspace, lent);
    }

    /**
     * {@return the same execution, with memory for temporary tensors} A loop then reuses the same pages. Without it, a call that needs
     * more than 8 MB asks the operating system for fresh ones. An SVD needs room for the p transformed slices. What does
     * not fit, or is needed while another call holds the workspace, is allocated as usual.
     *
     * @param memory writable, off the heap, and apart from every tensor; calls leave anything in it
     * @throws IllegalArgumentException if it is read-only or on the heap
     */
    public Execution withWorkspace(MemorySegment memory) {
        Require.that(memory.isNative() && !memory.isReadOnly(), "the workspace must be writable and off the heap");
        return new Execution(workers, progress, memory, new AtomicBoolean());
    }

    /** {@return the most threads that a call uses} */
    public int threads() {
        return workers.threads();
    }

    /** {@return the listener, for code that reports stages of its own} */
    public Progress progress() {
        return progress;
    }

    void requireApart(String name, Tensor a) {
        Require.that(
                workspace.byteSize() == 0 || Require.areApart(workspace, a.span()),
                "%s (%s) overlaps the workspace",
                name,
                a);
    }

    MemorySegment borrowWorkspace() {
        return workspace.byteSize() > 0 && lent.compareAndSet(false, true) ? workspace : MemorySegment.NULL;
    }

    void returnWorkspace(MemorySegment memory) {
        if (memory.byteSize() > 0) {
            lent.set(false);
        }
    }

    Workers workers(String stage) {
        return SILENT.equals(progress)
                ? workers
                : new Workers(threads(), workers.helpers(), share -> progress.update(stage, share));
    }

    /** Returns this execution without progress reports, for minor steps that would make a progress bar jump. */
    Workers quiet() {
        return workers;
    }
}
