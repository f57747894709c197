package dev.starq.kernels.jit;

import java.util.concurrent.atomic.AtomicBoolean;

/** The one message that the library logs. */
public final class ScalarNotice {

    private static final AtomicBoolean LOGGED = new AtomicBoolean();

    private ScalarNotice() {}

    /** Says why scalar code must do the work of vector code, the first time only. */
    public static void log(String reason) {
        if (!LOGGED.getAndSet(true)) {
            System.getLogger("dev.starq")
                    .log(
                            System.Logger.Level.WARNING,
                            "starq runs scalar code, which is two to five times slower: " + reason);
        }
    }
}
