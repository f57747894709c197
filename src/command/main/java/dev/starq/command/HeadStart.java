package dev.starq.command;

import dev.starq.kernels.svd.FacewiseSvd;
import java.io.File;

/**
 * Tells the kernels of a large input while the options are still being parsed. That takes a quarter of a second in a
 * cold JVM, in which another core can compile.
 */
public final class HeadStart extends Thread implements Thread.UncaughtExceptionHandler {

    /** Compression does at least about this much for each byte of its input. */
    private static final int FLOPS_PER_BYTE = 50;

    /** A smaller input is left to the estimate from its header. */
    private static final long LEAST_BYTES = 32 << 20;

    private final String[] args;

    // A class of its own: the first lambda of a JVM is slow, and this is on the way of every compression.
    public HeadStart(String[] args) {
        super("starq-head-start");
        this.args = args.clone();
        setDaemon(true);
        // The command meets the same error, such as a wrong system property, and reports it.
        setUncaughtExceptionHandler(this);
    }

    @Override
    public void run() {
        long bytes = 0;
        for (int i = 1; i < args.length; i++) {
            bytes += args[i - 1].equals("-o") || args[i - 1].equals("--output") ? 0 : new File(args[i]).length();
        }
        if (bytes >= LEAST_BYTES) {
            FacewiseSvd.WORKLOAD.expectStage(
                    FLOPS_PER_BYTE * (double) bytes, Runtime.getRuntime().availableProcessors());
        }
    }

    @Override
    public void uncaughtException(Thread thread, Throwable ignored) {}
}
