package dev.starq.bench;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** Threads for a peer, which are kept between calls. Across slices they serve it better than OpenBLAS's own. */
record Crew(int threads) {

    private static final ExecutorService HELPERS =
            Executors.newCachedThreadPool(Thread.ofPlatform().daemon().factory());

    interface Task {
        void run(int thread, int index);
    }

    void forEach(int count, Task task) {
        AtomicInteger next = new AtomicInteger();
        CompletableFuture<?>[] helpers = new CompletableFuture<?>[threads - 1];
        for (int helper = 0; helper < helpers.length; helper++) {
            int thread = helper + 1;
            helpers[helper] = CompletableFuture.runAsync(() -> work(thread, next, count, task), HELPERS);
        }
        work(0, next, count, task);
        CompletableFuture.allOf(helpers).join();
    }

    private static void work(int thread, AtomicInteger next, int count, Task task) {
        for (int index = next.getAndIncrement(); index < count; index = next.getAndIncrement()) {
            task.run(thread, index);
        }
    }
}
