package dev.starq.cli;

/**
 * Keeps the heap near its live data while a command runs. Left alone, the serial collector grows the old generation to
 * its maximum before it collects there, and the scratch of finished tasks would exceed any {@code --memory}.
 */
final class HeapKeeper implements AutoCloseable {

    private static final long SLACK = 96 << 20;
    private static final long POLL_MILLIS = 10;

    private final Thread thread =
            Thread.ofPlatform().name("starq-heap").daemon().start(HeapKeeper::watch);

    private static void watch() {
        try {
            for (long live = used(); ; Thread.sleep(POLL_MILLIS)) {
                if (used() > live + Math.max(SLACK, live / 4)) {
                    System.gc();
                    live = used();
                }
            }
        } catch (InterruptedException closed) {
            // The command is done.
        }
    }

    private static long used() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    @Override
    public void close() {
        thread.interrupt();
    }
}
