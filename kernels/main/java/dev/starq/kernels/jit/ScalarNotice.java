package dev.starq.kernels.jit;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The one message that the library logs, and the record of its reason. */
public final class ScalarNotice {
    private static final AtomicReference<@Nullable String> REASON = new AtomicReference<>();

    private ScalarNotice() {}

    /** Says why scalar code must do the work of vector code, the first time only. */
    public static void log(String reason) {
        if (REASON.compareAndSet(null, reason)) {
            System.getLogger("dev.starq")
                    .log(
                            System.Logger.Level.WARNING,
                            "starq runs scalar code, which is two to five times slower: " + reason);
        }
    }

    /** Returns the reason that was logged, if any. */
    public static Optional<String> reason() {
        return Optional.ofNullable(REASON.get());
    }
}
