package dev.starq.kernels.jit;

import dev.starq.kernels.jit.Kernel.State;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.LongSupplier;

/**
 * Decides when a kernel is worth compiling. Work that is known beforehand is weighed against the price at once. Other
 * work runs on the twins until it has lost about as much time as compiling takes.
 *
 * <p>All times here are estimates from counts of operations, so a slow or busy machine decides like a fast one.
 */
public final class Heater {

    /** What a twin takes longer than vector code. */
    static final double TWIN_NANOS_PER_FLOP = 0.3;

    /** The first kernel also pays for loading the Vector API, and for compiling the code that stands in for it. */
    private static final double ENTRY_NANOS = 3e8;

    /** Once the entry is paid, a kernel is heated at this share of its price if a spare core does that work, and otherwise at the second. */
    private static final double EAGERNESS = 0.1, CROWDED_EAGERNESS = 0.5;

    /** A kernel that the JVM would not compile is tried again after losses of so many times its price. */
    private static final double RETRY_FACTOR = 100;

    private static final long POLL_MILLIS = 10,
            QUIET_MILLIS = 30,
            QUIET_NANOS = 1_000_000_000L,
            MOST_NANOS = 30 * QUIET_NANOS;
    private static final Object LOCK = new Object();

    /** The kernels on order that the drill thread has not yet taken. */
    private static final List<Kernel> ORDERS = new ArrayList<>();

    private static volatile boolean drilling;
    private static boolean entered;

    /** Whether the last job that was announced keeps every core busy. */
    private static boolean crowded;

    /** The losses of all kernels together, and the sum below which they order nothing. A program that has lost a
     * third of the entry seldom stops there. */
    private static double lostNanos;

    private static double toleratedNanos = ENTRY_NANOS / 3;

    private Heater() {}

    /**
     * Announces one stage of work. If it alone repays the kernels, they are heated in this order and it waits for each.
     *
     * @param savedNanos how much sooner the stage ends with the kernels than without
     */
    public static void expectStage(List<Kernel> kernels, double savedNanos) {
        if (Platform.CAN_HEAT && savedNanos >= 1e7 && !areCompiled(kernels)) {
            synchronized (LOCK) {
                if (savedNanos >= price(kernels)) {
                    kernels.forEach(kernel -> order(kernel, State.AWAITED));
                }
            }
        }
    }

    /** Announces a whole job. One that does not repay the kernels, even with the jobs before it, heats nothing. */
    public static void expectJob(List<Kernel> kernels, double flops, int threads) {
        double lossNanos = TWIN_NANOS_PER_FLOP * flops;
        expectStage(kernels, lossNanos / threads);
        synchronized (LOCK) {
            crowded = threads >= Runtime.getRuntime().availableProcessors();
            if (lostNanos >= ENTRY_NANOS) {
                toleratedNanos = 0;
            } else if (lossNanos / threads < price(kernels)) {
                // The estimate may be somewhat low. If it is far too low, the losses order the kernels after all.
                toleratedNanos = lostNanos + Math.max(ENTRY_NANOS, 2 * lossNanos);
            }
        }
    }

    /** Books time that was lost because a kernel is not compiled. */
    public static void reportLoss(Kernel kernel, double nanos) {
        if (Platform.CAN_HEAT && kernel.state == State.COLD) {
            synchronized (LOCK) {
                lostNanos += nanos;
                kernel.lostNanos += nanos;
                if ((entered || lostNanos >= toleratedNanos)
                        && kernel.lostNanos >= (crowded ? CROWDED_EAGERNESS : EAGERNESS) * kernel.priceNanos) {
                    order(kernel, State.HEATING);
                }
            }
        }
    }

    /**
     * Heats kernels whatever the price, and returns when each is compiled or given up.
     *
     * @throws CancellationException on an interrupt
     */
    public static void heat(List<Kernel> kernels) {
        synchronized (LOCK) {
            for (int i = 0; Platform.CAN_HEAT && i < kernels.size(); i++) {
                order(kernels.get(i), State.AWAITED);
            }
        }
        kernels.forEach(kernel -> await(kernel, () -> {}));
    }

    /** Repeats some work until the JIT compiler has had next to nothing to do for a second, or for half a minute at most. */
    public static void settle(Runnable work) {
        CompilationMXBean compiler = Platform.hasManagement() ? ManagementFactory.getCompilationMXBean() : null;
        LongSupplier compiling = compiler != null && compiler.isCompilationTimeMonitoringSupported()
                ? compiler::getTotalCompilationTime
                : () -> 0;
        long start = System.nanoTime(), quietSince = start, seen = compiling.getAsLong();
        for (long now = start; now - quietSince < QUIET_NANOS && now - start < MOST_NANOS; now = System.nanoTime()) {
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("interrupted");
            }
            work.run();
            if (compiling.getAsLong() - seen > QUIET_MILLIS || drilling) {
                seen = compiling.getAsLong();
                quietSince = System.nanoTime();
            }
        }
    }

    /** Returns whether kernels are being compiled now. */
    public static boolean isBusy() {
        return drilling;
    }

    /** Waits while a kernel is awaited. Returns whether it is compiled. */
    static boolean await(Kernel kernel, Runnable checkpoint) {
        synchronized (LOCK) {
            while (kernel.state == State.AWAITED) {
                checkpoint.run();
                try {
                    LOCK.wait(POLL_MILLIS);
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                    throw new CancellationException("interrupted");
                }
            }
            return kernel.isCompiled();
        }
    }

    /** Takes back a kernel whose compiled code is gone, unless the user wants it to run all the same. */
    static void reheat(Kernel kernel) {
        synchronized (LOCK) {
            if (Platform.CAN_HEAT && kernel.isCompiled()) {
                kernel.state = State.COLD;
                order(kernel, State.HEATING);
            }
        }
    }

    /** Returns the new orders for the drill thread. If it is idle and there are none, it must end. */
    static List<Kernel> takeOrders(boolean idle) {
        synchronized (LOCK) {
            List<Kernel> taken = List.copyOf(ORDERS);
            ORDERS.clear();
            drilling = !idle || !taken.isEmpty();
            return taken;
        }
    }

    static void finish(Kernel kernel, boolean compiled) {
        synchronized (LOCK) {
            kernel.state = compiled ? State.COMPILED : State.COLD;
            kernel.lostNanos = 0;
            kernel.priceNanos *= compiled ? 1 : RETRY_FACTOR;
            LOCK.notifyAll();
        }
    }

    private static boolean areCompiled(List<Kernel> kernels) {
        for (int i = 0; i < kernels.size(); i++) {
            if (!kernels.get(i).isCompiled()) {
                return false;
            }
        }
        return true;
    }

    private static double price(List<Kernel> kernels) {
        double price = entered ? 0 : ENTRY_NANOS;
        for (Kernel kernel : kernels) {
            price += kernel.isCompiled() ? 0 : kernel.priceNanos;
        }
        return price;
    }

    private static void order(Kernel kernel, State urgency) {
        if (kernel.state == State.COLD) {
            if (!drilling && !startThread()) {
                return;
            }
            ORDERS.add(kernel);
            kernel.state = urgency;
        } else if (kernel.state == State.HEATING) {
            kernel.state = urgency;
        }
    }

    private static boolean startThread() {
        Thread thread = Thread.ofPlatform()
                .name("starq-warm-up")
                .daemon()
                .inheritInheritableThreadLocals(false)
                .unstarted(new DrillLoop());
        try {
            thread.start();
        } catch (OutOfMemoryError noThread) {
            return false;
        }
        drilling = true;
        entered = true;
        return true;
    }
}
