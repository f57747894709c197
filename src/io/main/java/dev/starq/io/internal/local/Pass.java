package dev.starq.io.internal.local;

import dev.starq.Execution;
import dev.starq.io.internal.block.Futures;
import dev.starq.io.internal.block.Recycler;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.StampedLock;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** One pass over numbered tasks on some threads. The calling thread gets the results in order. */
record Pass(String stage, int threads, Execution execution) {

    private static final int BATCHES_PER_THREAD = 16;

    interface Task<R> {
        R run(int index, SegmentAllocator scratch) throws IOException;
    }

    /** Returns a pass that reports no progress. */
    static Pass silent(int threads, Execution execution) {
        return new Pass("", threads, execution.withProgress((_, _) -> {}));
    }

    /** Returns or throws only when every task has ended, and every thread that it has started. */
    <R> void run(int count, Task<R> task, Consumer<R> results) {
        Queue<Recycler> idle = new ConcurrentLinkedQueue<>();
        Queue<FutureTask<R>> started = new ArrayDeque<>();
        // The caller's executor may be busy, so the calling thread takes each task that has not begun when its turn
        // comes.
        boolean helping = threads == 1 || execution.executor().isPresent();
        // A few results may wait their turn, so that one slow task does not idle the other threads.
        int window = helping ? threads : threads + Math.ceilDiv(threads, 2);
        // Running tasks share this lock, and the end of the pass takes it for good.
        StampedLock open = new StampedLock();
        try (Arena arena = Arena.ofShared();
                ExecutorService own = Executors.newFixedThreadPool(
                        threads,
                        Thread.ofPlatform().name("starq-worker").daemon().factory())) {
            try {
                for (int next = 0, done = 0; done < count; ) {
                    for (; next < count && started.size() < window; next++) {
                        int index = next;
                        FutureTask<R> future = new FutureTask<>(() -> recycling(idle, arena, index, task));
                        started.add(future);
                        if (threads > 1) {
                            offer(execution.executor().orElse(own), future, open);
                        }
                    }
                    if (helping) {
                        started.element().run();
                    }
                    results.accept(Futures.await(started.remove()));
                    execution.progress().update(stage, (double) ++done / count);
                }
            } finally {
                own.shutdownNow();
                started.forEach(future -> future.cancel(false));
                var _ = open.writeLock();
            }
        }
    }

    private static void offer(Executor crew, Runnable task, StampedLock open) {
        try {
            crew.execute(() -> {
                long stamp = open.tryReadLock();
                if (stamp != 0) {
                    task.run();
                    open.unlockRead(stamp);
                }
            });
        } catch (RejectedExecutionException full) {
            // The calling thread takes the task.
        }
    }

    /** Runs tasks that have no scratch and no result. Many of them go in batches, since each hand-over wakes a thread. */
    void loop(int count, IntConsumer task) {
        int batches = Math.min(count, BATCHES_PER_THREAD * threads);
        run(
                batches,
                (batch, _) -> {
                    IntStream.range((int) ((long) count * batch / batches), (int)
                                    ((long) count * (batch + 1) / batches))
                            .forEach(task);
                    return true;
                },
                _ -> {});
    }

    private static <R> R recycling(Queue<Recycler> idle, Arena arena, int index, Task<R> task) throws IOException {
        Recycler scratch = Objects.requireNonNullElseGet(idle.poll(), () -> new Recycler(arena));
        R result = task.run(index, scratch.reset());
        idle.add(scratch);
        return result;
    }
}
