package dev.starq.io.internal.local;

import dev.starq.formats.file.BadFileException;
import dev.starq.io.FormatException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CancellationException;

/** Turns the failures of a job into those that the API promises. */
public final class Failures {

    /** A job, or a part of one. */
    public interface Work<T> {
        T run() throws IOException;
    }

    private Failures() {}

    public static <T> T translated(Work<T> work) throws IOException {
        try {
            return work.run();
        } catch (IOException | UncheckedIOException e) {
            // An interrupt closes the file that is being read, which is no fault of the file.
            if (Thread.currentThread().isInterrupted()) {
                throw (CancellationException) new CancellationException("interrupted").initCause(e);
            }
            IOException cause = e instanceof UncheckedIOException unchecked
                    ? Objects.requireNonNull(unchecked.getCause())
                    : (IOException) e;
            throw cause instanceof BadFileException
                    ? new FormatException(String.valueOf(cause.getMessage()), cause)
                    : cause;
        }
    }
}
