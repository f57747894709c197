package dev.starq.io.internal.command;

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

    /** An {@link IllegalArgumentException} is wrong usage. */
    public Decompression decompression() {
        Matcher range = RANGE.matcher(slices);
        if (!range.matches()) {
            throw new IllegalArgumentException("--slices must look like 10:20, but is '" + slices + "'");
        }
        Decompression whole = Decompression.whole().withDtype(numbers.dtype);
        if (range.group(3) != null) {
            int only = Integer.parseInt(range.group(3));
            return whole.withSlices(only, only + 1);
        }
        int from = range.group(1).isEmpty() ? 0 : Integer.parseInt(range.group(1));
        return range.group(2).isEmpty()
                ? whole.withSlicesFrom(from)
                : whole.withSlices(from, Integer.parseInt(range.group(2)));
    }
}
