package dev.starq.io.array;

import java.io.IOException;

/** A file is damaged, or holds something that cannot be used. The message names the cause. */
public final class FormatException extends IOException {

    private static final long serialVersionUID = 1;

    public FormatException(String message) {
        super(message);
    }

    public FormatException(String message, Throwable cause) {
        super(message, cause);
    }
}
