package dev.starq.kernels;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One run of {@link Workers}: the calling thread and its helpers draw tasks until none is left or one fails. */
final class ParallelLoop {

    private final long tasks;
    private final boolean patient;
    private final Function<Workspace, LongConsumer> worker;
    private final Thread caller = Thread.currentThread();
    private final AtomicLong next = new AtomicLong();
    private final AtomicLong finished = new AtomicLong();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    ParallelLoop(long tasks, boolean patient, Function<Workspace, LongConsumer> worker) {
        this.tasks = tasks;
        this.patient = patient;
        this.worker = worker;
    }

    void run(int helperCount, DoubleConsumer progress) {
        List<Thread> helpers = new ArrayList<>();
        try {
            for (int i = 0; i < helperCount; i++) {
                helpers.add(Thread.ofPlatform().name("starq-worker").daemon().start(() -> work(share -> {})));
            }
            work(progress);
        } catch (OutOfMemoryError noThread) {
            fail(noThread);
        }
        join(helpers);
        switch (failure.get()) {
            case null -> progress.accept(1);
            case RuntimeException exception -> throw exception;
            case Error error -> throw error;
            case Throwable other -> throw new IllegalStateException(other);
        }
    }

    private void work(DoubleConsumer progress) {
        try (Workspace workspace = new Workspace(patient, () -> failure.get() != null || caller.isInterrupted())) {
            LongConsumer body = worker.apply(workspace);
            for (long task = next.getAndIncrement(); task < tasks; task = next.getAndIncrement()) {
                workspace.checkpoint();
                body.accept(task);
                long done = finished.incrementAndGet();
                if (done < tasks) {
                    progress.accept((double) done / tasks);
                }
            }
        } catch (Throwable thrown) {
            fail(thrown);
        }
    }

    /** A cause outranks a cancellation: the JVM also interrupts a thread whose arena is closed in mid-access. */
    private void fail(Throwable thrown) {
        failure.updateAndGet(first ->
                first == null || (first instanceof CancellationException && !(thrown instanceof CancellationException))
                        ? thrown
                        : first);
    }

    /** Waits even when interrupted: a helper must not outlive the memory that it works on. */
    private void join(List<Thread> helpers) {
        boolean interrupted = false;
        for (Thread helper : helpers) {
            while (helper.isAlive()) {
                try {
                    helper.join();
                } catch (InterruptedException e) {
                    interrupted = true;
                    fail(new CancellationException("interrupted"));
                }
            }
        }
        if (interrupted) {
            caller.interrupt();
        }
    }
}
