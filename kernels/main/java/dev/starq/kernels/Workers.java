package dev.starq.kernels;

import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.Function;
import java.util.function.LongConsumer;

/**
 * The threads that a kernel may use. They have all left a loop before it returns.
 *
 * <p>Kernels cut their work into tasks without regard to the number of threads, which is why results have the same
 * bits on any number.
 *
 * @param helpers runs the threads beside the calling one
 * @param progress gets the finished share of each loop, on the calling thread
 */
public record Workers(int threads, Executor helpers, DoubleConsumer progress) {

    /** Starting a thread takes as long as a small stage, so each waits 0.1 s for more work. */
    private static final Executor OWN_HELPERS = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            100,
            TimeUnit.MILLISECONDS,
            new SynchronousQueue<>(),
            Thread.ofPlatform()
                    .name("starq-worker")
                    .daemon()
                    .inheritInheritableThreadLocals(false)
                    .factory());

    public static final Workers ALONE = new Workers(1, OWN_HELPERS, _ -> {});

    /** A thread that never runs, and so owns no arena. */
    private static final Thread STRANGER = new Thread(null, null, "starq-stranger", 0, false);

    static {
        STRANGER.setContextClassLoader(null);
    }

    public static Workers of(int threads) {
        return threads == 1 ? ALONE : new Workers(threads, OWN_HELPERS, ALONE.progress);
    }

    /** Returns these workers, or only the calling thread if one of the operands belongs to a confined arena. */
    public Workers reaching(Batch... operands) {
        Workers able = this;
        for (Batch operand : operands) {
            able = able.reaching(operand);
        }
        return able;
    }

    /** Returns the workers that can reach one operand. This form spares a hot call the array. */
    public Workers reaching(Batch operand) {
        return threads == 1 || operand.data().isAccessibleBy(STRANGER) ? this : new Workers(1, helpers, progress);
    }

    /** Returns a workspace for the calling thread, which can {@linkplain Workspace#share share} tasks with the others. */
    public Workspace open() {
        return Workspace.open(threads, helpers);
    }

    /** Runs tasks as {@link Workspace#share} does. */
    public void run(long tasks, double flops, Function<Workspace, LongConsumer> worker) {
        try (Workspace workspace = open()) {
            workspace.share(tasks, flops, progress, worker);
        }
    }

    /** Runs work of roughly so many operations on the calling thread. */
    public static void alone(double flops, Consumer<Workspace> work) {
        ALONE.run(1, flops, workspace -> _ -> work.accept(workspace));
    }
}
