package dev.starq.kernels;

import dev.starq.kernels.jit.Heater;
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
 * @param progress gets the finished share of each loop, on the calling thread
 */
public record Workers(int threads, DoubleConsumer progress) {

    /** Waking a thread and setting up its scratch takes about as long as this many operations. */
    private static final double FLOPS_PER_THREAD = 4e6;

    /** A shorter loop never waits for a kernel that another caller has ordered. */
    private static final double PATIENT_FLOPS = 1e7;

    /** A shorter loop leaves a core to the compiler while kernels are heating: the loops after it gain more. */
    private static final double SHORT_FLOPS = 4e9;

    /** A thread that never runs, and so owns no arena. */
    private static final Thread STRANGER = new Thread(null, null, "starq-stranger", 0, false);

    static {
        STRANGER.setContextClassLoader(null);
    }

    public static Workers of(int threads) {
        return new Workers(threads, share -> {});
    }

    /** Only the calling thread, if one of the operands belongs to a confined arena. */
    public Workers reaching(Batch... operands) {
        if (threads > 1) {

            for (Batch operand : operands) {
                if (!operand.first().data().isAccessibleBy(STRANGER)) {
                    return new Workers(1, progress);
                }
            }
        }
        return this;
    }

    /**
     * Runs tasks 0 to {@code tasks - 1}, handed out in order.
     *
     * @param flops the rough cost of all tasks together
     * @param worker called once on each thread to set up its scratch; the result runs that thread's tasks
     */
    public void run(long tasks, double flops, Function<Workspace, LongConsumer> worker) {
        int useful = (int) Math.min(Math.min(threads, tasks), (long) (flops / FLOPS_PER_THREAD));
        if (useful > 1 && flops < SHORT_FLOPS && Heater.isBusy()) {
            useful = Math.min(useful, Runtime.getRuntime().availableProcessors() - 1);
        }
        new ParallelLoop(tasks, flops >= PATIENT_FLOPS, (int) (threads / Math.max(1, tasks)), worker)
                .run(Math.max(0, useful - 1), progress);
    }

    /** Runs work of roughly so many operations on the calling thread. */
    public static void alone(double flops, Consumer<Workspace> work) {
        of(1).run(1, flops, workspace -> _ -> work.accept(workspace));
    }
}
