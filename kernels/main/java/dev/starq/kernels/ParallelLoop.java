package dev.starq.kernels;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One run of {@link Workers}: the calling thread and its helpers draw tasks until none is left or one fails. */
final class ParallelLoop {

    /** Added to the count of helpers when the caller has run out of tasks. */
    private static final int CLOSED = Integer.MIN_VALUE;

    /** About 100 µs: a helper's last task often ends sooner than a parked thread would wake. */
    private static final int SPINS = 4000;

    private final long tasks;
    private final boolean patient;
    private final int crew;
    private final AtomicInteger helping = new AtomicInteger();
    private final Function<Workspace, LongConsumer> worker;
    private final Thread caller = Thread.currentThread();
    private final AtomicLong next = new AtomicLong();
    private final AtomicLong finished = new AtomicLong();
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    /** @param crew how many threads each task may use for its own large steps */
    ParallelLoop(long tasks, boolean patient, int crew, Function<Workspace, LongConsumer> worker) {
        this.tasks = tasks;
        this.patient = patient;
        this.crew = crew;
        this.worker = worker;
    }

    void run(int helperCount, DoubleConsumer progress) {
        try {
            for (int i = 0; i < helperCount; i++) {
                Helpers.POOL.execute(this::help);
            }
            work(progress);
        } catch (OutOfMemoryError noThread) {
            fail(noThread);
        }
        awaitHelpers();
        switch (failure.get()) {
            case null -> progress.accept(1);
            case RuntimeException exception -> throw exception;
            case Error error -> throw error;
            case Throwable other -> throw new IllegalStateException(other);
        }
    }

    private void work(DoubleConsumer progress) {
        try (Workspace workspace =
                Workspace.open(patient, crew, () -> failure.get() != null || caller.isInterrupted())) {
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

    /** A helper that arrives after the end has nothing to do, and nobody waits for it. */
    private void help() {
        if (helping.getAndUpdate(count -> count < 0 ? count : count + 1) < 0) {
            return;
        }
        try {
            work(share -> {});
        } finally {
            if (helping.decrementAndGet() == CLOSED) {
                LockSupport.unpark(caller);
            }
        }
    }

    /** Waits even when interrupted: a helper must not outlive the memory that it works on. */
    private void awaitHelpers() {
        boolean interrupted = false;
        helping.addAndGet(CLOSED);
        for (int spins = 0; helping.get() != CLOSED; spins++) {
            if (spins < SPINS) {
                Thread.onSpinWait();
                continue;
            }
            LockSupport.park(this);
            if (Thread.interrupted()) {
                interrupted = true;
                fail(new CancellationException("interrupted"));
            }
        }
        if (interrupted) {
            caller.interrupt();
        }
    }
}
