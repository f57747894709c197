package dev.starq.kernels;

import dev.starq.kernels.jit.Heater;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The calling thread and its helpers draw tasks until none is left or one fails. The caller waits only for helpers that have
 * started, so a busy executor cannot block it.
 */
final class ParallelLoop {

    /** Waking a thread and setting up its scratch takes about as long as this many operations. */
    private static final double FLOPS_PER_THREAD = 4e6;

    /** A shorter loop never waits for a kernel that another caller has ordered. */
    private static final double PATIENT_FLOPS = 1e7;

    /** A shorter loop leaves a core to the compiler while kernels are heating: the loops after it gain more. */
    private static final double SHORT_FLOPS = 4e9;

    /** About 100 µs: a helper's last task often ends sooner than a parked thread would wake. */
    private static final int SPINS = 4000;

    private final long tasks;
    private final double flops;
    private final int threads;
    private final Executor helpers;
    private final Function<Workspace, LongConsumer> worker;
    private final Thread caller = Thread.currentThread();

    // These change under the loop's lock.
    private long next;
    private volatile int helping;
    private volatile @Nullable Throwable failure;

    ParallelLoop(long tasks, double flops, int threads, Executor helpers, Function<Workspace, LongConsumer> worker) {
        this.tasks = tasks;
        this.flops = flops;
        this.threads = threads;
        this.helpers = helpers;
        this.worker = worker;
    }

    void run(Workspace own, DoubleConsumer progress) {
        long useful = Math.min(Math.min(threads, tasks), (long) (flops / FLOPS_PER_THREAD));
        if (useful > 1 && flops < SHORT_FLOPS && Heater.isBusy()) {
            useful = Math.min(useful, Runtime.getRuntime().availableProcessors() - 1);
        }
        try {
            for (int i = 1; i < useful; i++) {
                helpers.execute(this::help);
            }
        } catch (RejectedExecutionException full) {
            // The threads that there are do all tasks.
        } catch (RuntimeException | Error thrown) {
            fail(thrown);
        }
        work(own, progress);
        awaitHelpers();
        switch (failure) {
            case null -> progress.accept(1);
            case RuntimeException exception -> throw exception;
            case Error error -> throw error;
            case Throwable other -> throw new IllegalStateException(other);
        }
    }

    boolean isStopped() {
        return failure != null || caller.isInterrupted();
    }

    private void work(Workspace workspace, DoubleConsumer progress) {
        // Threads that get no task are left to the large steps of the others.
        ParallelLoop outer = workspace.join(this, (int) (threads / Math.max(1, tasks)));
        try {
            workspace.gate().setPatient(flops >= PATIENT_FLOPS);
            LongConsumer body = worker.apply(workspace);
            for (long task = draw(); task < tasks; task = draw()) {
                workspace.checkpoint();
                body.accept(task);
                if (task + 1 < tasks) {
                    progress.accept((task + 1.0) / tasks);
                }
            }
        } catch (Throwable thrown) {
            fail(thrown);
        } finally {
            workspace.join(outer, threads);
        }
    }

    private synchronized long draw() {
        return next < tasks ? next++ : tasks;
    }

    /** A cause outranks a cancellation: the JVM also interrupts a thread whose arena is closed in mid-access. */
    private synchronized void fail(Throwable thrown) {
        if (failure == null
                || (failure instanceof CancellationException && !(thrown instanceof CancellationException))) {
            failure = thrown;
        }
        next = tasks;
    }

    private void help() {
        if (!arrive()) {
            return;
        }
        try (Workspace workspace = Workspace.open(1, helpers)) {
            work(workspace, Workers.ALONE.progress());
        } catch (Throwable thrown) {
            fail(thrown);
        } finally {
            leave();
        }
    }

    /** A helper that comes after the last task was drawn has nothing to do, and nobody waits for it. */
    private synchronized boolean arrive() {
        helping += next < tasks ? 1 : 0;
        return next < tasks;
    }

    private synchronized void leave() {
        if (--helping == 0) {
            LockSupport.unpark(caller);
        }
    }

    /** Waits even when interrupted: a helper must not outlive the memory that it works on. */
    private void awaitHelpers() {
        boolean interrupted = false;
        for (int spins = 0; helping > 0; spins++) {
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
