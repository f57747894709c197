package dev.starq.formats.storage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.file.Folder;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file whose format is sought.
 *
 * @param start its first bytes, one to a character
 * @param colour whether a video keeps its colours
 */
public record Probe(Path path, String start, boolean colour) {
    /** Enough for the longest header that tells a format. */
    private static final int LENGTH = 1024;

    public static Probe of(Path path, boolean colour) throws IOException {
        try (InputStream in = Files.newInputStream(path)) {
            return new Probe(path, start(in), colour);
        }
    }

    public static String start(InputStream in) throws IOException {
        return new String(in.readNBytes(LENGTH), ISO_8859_1);
    }

    public byte[] bytes() {
        return start.getBytes(ISO_8859_1);
    }

    public String name() {
        return String.valueOf(path.getFileName());
    }

    /** Returns whether the name ends with a dot and one of some endings, given as a regular expression, in any letter case. */
    public boolean endsWith(String endings) {
        return name().matches("(?is).*\\.(" + endings + ")");
    }

    public Folder folder() {
        return Folder.around(path);
    }
}
