package dev.starq.command;

import dev.starq.io.Decompression;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say what to restore of an archive. */
public final class RestoreOptions {

    private static final Pattern RANGE = Pattern.compile("(\\d{0,9}):(\\d{0,9})|(\\d{1,9})");

    @Mixin
    DtypeOption numbers = new DtypeOption();

    @Option(
            names = "--slices",
            paramLabel = "FROM:TO",
            description =
                    "Only these slices, counted from 0 and without TO. An end may be left out; one number is one slice.")
    String slices = ":";

    @Option(
            names = "--rows",
            paramLabel = "FROM:TO",
            description = "Only these rows, written the same way. A map moves with the window.")
    String rows = ":";

    @Option(names = "--columns", paramLabel = "FROM:TO", description = "Only these columns.")
    String columns = ":";

    /** An {@link IllegalArgumentException} is wrong usage. */
    public Decompression decompression() {
        int[] down = range("--rows", rows), across = range("--columns", columns), along = range("--slices", slices);
        Decompression window = Decompression.whole()
                .withDtype(numbers.dtype)
                .withRows(down[0], down[1])
                .withColumns(across[0], across[1]);
        return along[1] == Integer.MAX_VALUE ? window.withSlicesFrom(along[0]) : window.withSlices(along[0], along[1]);
    }

    /** Returns the start and the end of a range. An end that is left out is the largest int. */
    private static int[] range(String option, String text) {
        Matcher range = RANGE.matcher(text);
        if (!range.matches()) {
            throw new IllegalArgumentException(option + " must look like 10:20, but is '" + text + "'");
        }
        if (range.group(3) != null) {
            int only = Integer.parseInt(range.group(3));
            return new int[] {only, only + 1};
        }
        return new int[] {
            range.group(1).isEmpty() ? 0 : Integer.parseInt(range.group(1)),
            range.group(2).isEmpty() ? Integer.MAX_VALUE : Integer.parseInt(range.group(2))
        };
    }
}
