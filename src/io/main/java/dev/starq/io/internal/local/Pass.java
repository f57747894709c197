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
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** One pass over numbered tasks on some threads. The calling thread gets the results in order. */
record Pass(String stage, int threads, Execution.Progress progress) {

    interface Task<R> {
        R run(int index, SegmentAllocator scratch) throws IOException;
    }

    /** Returns or throws only when every thread has ended. */
    <R> void run(int count, Task<R> task, Consumer<R> results) {
        Queue<Recycler> idle = new ConcurrentLinkedQueue<>();
        Queue<FutureTask<R>> started = new ArrayDeque<>();
        // A few results may wait their turn, so that one slow task does not idle the other threads.
        int window = threads == 1 ? 1 : threads + Math.ceilDiv(threads, 2);
        try (Arena arena = Arena.ofShared();
                ExecutorService crew = Executors.newFixedThreadPool(
                        threads,
                        Thread.ofPlatform().name("starq-worker").daemon().factory())) {
            try {
                for (int next = 0, done = 0; done < count; ) {
                    for (; next < count && started.size() < window; next++) {
                        int index = next;
                        FutureTask<R> future = new FutureTask<>(() -> recycling(idle, arena, index, task));
                        started.add(future);
                        if (threads == 1) {
                            future.run();
                        } else {
                            crew.execute(future);
                        }
                    }
                    results.accept(Futures.await(started.remove()));
                    progress.update(stage, (double) ++done / count);
                }
            } finally {
                crew.shutdownNow();
            }
        }
    }

    /** For tasks without scratch or result. */
    void loop(int count, IntConsumer task) {
        run(
                count,
                (index, _) -> {
                    task.accept(index);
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
