package dev.starq.kernels;

import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads beside the calling one. Starting one takes as long as a small stage, so each waits briefly for more work. */
final class Helpers {

    private static final long IDLE_MILLIS = 100;

    static final Executor POOL = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_MILLIS,
            TimeUnit.MILLISECONDS,
            new SynchronousQueue<>(),
            Thread.ofPlatform()
                    .name("starq-worker")
                    .daemon()
                    .inheritInheritableThreadLocals(false)
                    .factory());

    private Helpers() {}
}
