package dev.starq.testkit;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The real data and reference values in the folder {@code shared} beside the checkout. */
public final class Shared {

    private Shared() {}

    /** Skips the calling test if the file is missing, or fails it where the data is required. */
    public static Path file(String name) {
        Path path =
                Path.of(System.getProperty("starq.root"), "..", "shared", name).normalize();
        need(Files.exists(path), path.toString());
        return path;
    }

    /** Skips or fails the calling test in the same way if a program does not run with these arguments. */
    public static void program(String... command) {
        try {
            need(
                    new ProcessBuilder(command)
                                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                                    .redirectErrorStream(true)
                                    .start()
                                    .waitFor()
                            == 0,
                    String.join(" ", command));
        } catch (IOException | InterruptedException e) {
            need(false, command[0]);
        }
    }

    private static void need(boolean present, String what) {
        if (Boolean.getBoolean("shared.required")) {
            assertTrue(present, what + " is missing");
        }
        assumeTrue(present, what + " is missing");
    }

    /** Returns the rows of a CSV file without quoting, by column name. */
    public static List<Map<String, String>> table(String name) {
        try {
            List<String> lines = Files.readAllLines(file(name));
            String[] header = lines.getFirst().split(",", -1);
            return lines.stream()
                    .skip(1)
                    .map(line -> row(header, line.split(",", -1)))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Map<String, String> row(String[] header, String[] cells) {
        Map<String, String> row = new HashMap<>();
        for (int i = 0; i < header.length; i++) {
            row.put(header[i], cells[i]);
        }
        return row;
    }
}
