package dev.starq.formats.file;

import java.io.EOFException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.util.zip.ZipException;

/** A file is damaged, or holds something that cannot be used. The public API passes it on as a {@code FormatException}. */
public final class BadFileException extends IOException {
    private static final long serialVersionUID = 1;

    public BadFileException(String message) {
        super(message);
    }

    public BadFileException(String message, Throwable cause) {
        super(message, cause);
    }

    /** Returns a failure with the file's name in front. */
    public static IOException naming(Object file, IOException e) {
        if (e instanceof FileSystemException || String.valueOf(e.getMessage()).startsWith(file + ": ")) {
            return e;
        }
        String cause =
                e instanceof EOFException ? "the data ends early, so the file is truncated or damaged" : e.getMessage();
        return new BadFileException(
                file + ": " + (e instanceof ZipException ? "the compressed data is damaged: " : "") + cause, e);
    }
}
