package dev.starq.cli;

import dev.starq.Execution;
import java.io.PrintWriter;
import java.util.Locale;

/** One line on a terminal that shows the current stage, and is erased at the end. Elsewhere it prints nothing. */
final class ProgressBar implements Execution.Progress, AutoCloseable {

    static final String ERASE = "\r\033[K";

    private static final int WIDTH = 30;
    private static final long REDRAW_NANOS = 100_000_000;

    private final PrintWriter err;
    private final boolean terminal;
    private long drawn = System.nanoTime();

    ProgressBar(PrintWriter err, boolean terminal) {
        this.err = err;
        this.terminal = terminal;
    }

    @Override
    public void update(String stage, double share) {
        if (terminal && System.nanoTime() - drawn >= REDRAW_NANOS) {
            drawn = System.nanoTime();
            int done = (int) (share * WIDTH);
            err.printf(
                            Locale.ROOT,
                            "%s[%s%s] %3.0f%% %s",
                            ERASE,
                            "#".repeat(done),
                            " ".repeat(WIDTH - done),
                            100 * share,
                            stage)
                    .flush();
        }
    }

    @Override
    public void close() {
        if (terminal) {
            err.append(ERASE).flush();
        }
    }
}
