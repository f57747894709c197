package dev.starq.io.internal.archive;

import dev.starq.Truncation;
import dev.starq.io.Decompression;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the options mean that the command and the Spark job share. A refusal is wrong usage. */
public final class Arguments {

    private static final Pattern RANGE = Pattern.compile("(\\d{0,9}):(\\d{0,9})|(\\d{1,9})");

    private Arguments() {}

    public static Truncation truncation(
            @Nullable Integer rank, @Nullable Double energy, @Nullable Double error, @Nullable Double ratio) {
        if (Stream.of(rank, energy, error, ratio).filter(Objects::nonNull).count() != 1) {
            throw new IllegalArgumentException("give exactly one of --rank, --energy, --error and --ratio");
        }
        if (rank != null) {
            return Truncation.rank(rank);
        }
        if (energy != null) {
            return Truncation.energy(energy);
        }
        return error != null
                ? Truncation.relativeError(error)
                : Truncation.compressionRatio(Objects.requireNonNull(ratio));
    }

    /** FROM:TO, where an end may be left out, or the number of one slice. */
    public static Decompression slices(String text) {
        Matcher range = RANGE.matcher(text);
        if (!range.matches()) {
            throw new IllegalArgumentException("--slices must look like 10:20, but is '" + text + "'");
        }
        if (range.group(3) != null) {
            int only = Integer.parseInt(range.group(3));
            return Decompression.whole().withSlices(only, only + 1);
        }
        int from = range.group(1).isEmpty() ? 0 : Integer.parseInt(range.group(1));
        return range.group(2).isEmpty()
                ? Decompression.whole().withSlicesFrom(from)
                : Decompression.whole().withSlices(from, Integer.parseInt(range.group(2)));
    }
}
