package dev.starq.command;

import dev.starq.formats.InputFile;
import dev.starq.formats.storage.Contents;
import dev.starq.io.internal.archive.Archive;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The arrays in a file that is no archive.
 *
 * @param unread says for each name that cannot be read why that is so
 * @param chosenShape the shape of the array that a command would read, if that is clear
 */
public record Listing(
        String format, List<Entry> arrays, Map<String, String> unread, Optional<List<Integer>> chosenShape) {
    /** One array. Its text spells the other three fields for a person. */
    public record Entry(String name, List<Integer> shape, String dtype, String text) {}

    /** Returns whether a file is meant to be an archive. It may still be damaged. */
    public static boolean isArchive(Path file) throws IOException {
        return Archive.isArchive(file);
    }

    /** Lists one variable of a file, or all for null. */
    public static Listing of(Path path, @Nullable String variable) throws IOException {
        InputFile file = InputFile.open(path);
        Contents contents = file.contents();
        List<Contents.Entry> entries = variable == null
                ? contents.entries()
                : List.of(Contents.Entry.of(file.select(variable).variable()));
        return new Listing(
                contents.format(),
                entries.stream()
                        .map(entry -> new Entry(
                                entry.name(),
                                entry.shape().sizes(),
                                entry.type().toString(),
                                entry.toString()))
                        .toList(),
                contents.unread(),
                (variable == null ? file.choice() : Optional.of(entries.getFirst()))
                        .map(entry -> entry.shape().sizes()));
    }
}
