package dev.starq.io;

import java.io.IOException;

/** A file is damaged, or holds something that cannot be used. The message names the file and the cause. */
public final class FormatException extends IOException {

    private static final long serialVersionUID = 1;

    /** Makes an exception with a message for a person. */
    public FormatException(String message) {
        super(message);
    }

    /** Makes an exception with a message for a person, and the failure behind it. */
    public FormatException(String message, Throwable cause) {
        super(message, cause);
    }
}
