package dev.starq;

import dev.starq.kernels.Workers;
import java.util.Objects;

/**
 * How work is run: on how many threads, and who hears of its progress. It never changes a bit of a result.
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

    private Execution(int threads, Progress progress) {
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
        return new Execution(threads, (stage, share) -> {});
    }

    /** {@return the same execution, reporting to a listener} */
    public Execution withProgress(Progress listener) {
        return new Execution(threads, Objects.requireNonNull(listener, "listener"));
    }

    /** {@return the most threads that a call uses} */
    public int threads() {
        return threads;
    }

    Workers workers(String stage) {
        return new Workers(threads, share -> progress.update(stage, share));
    }

    /** For minor steps, which would make a progress bar jump. */
    Workers quiet() {
        return Workers.of(threads);
    }
}
