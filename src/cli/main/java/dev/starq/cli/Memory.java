package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.Machine;
import java.nio.file.Path;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that limit the memory of a command. */
final class Memory {

    private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,15}(?:\\.\\d+)?) ?(?:([kmgt])i?)?b?");

    @Option(
            names = "--memory",
            paramLabel = "SIZE",
            description =
                    "The memory for data, such as 512m or 4g. What does not fit is streamed or spilled to disk. Default: by what is available.")
    @Nullable
    String size;

    @Option(
            names = "--spill-dir",
            paramLabel = "DIR",
            description = "Where to spill. Default: the folder of the output.")
    @Nullable
    Path spillFolder;

    void validate(Job job) {
        job.requireUsage(
                size == null || bytes(size) > 0, "--memory must be a size such as 512m or 4g, but is '" + size + "'");
    }

    Machine machine(Execution execution) {
        return new Machine(execution, size == null ? OptionalLong.empty() : OptionalLong.of(bytes(size)), spillFolder);
    }

    /** Parses a size in powers of 1024, like the JVM's options. It returns 0 for a text that is no size. */
    private static long bytes(String text) {
        Matcher size = SIZE.matcher(text);
        if (!size.matches()) {
            return 0;
        }
        int power = size.group(2) == null ? 0 : 1 + "kmgt".indexOf(size.group(2).toLowerCase(Locale.ROOT));
        return (long) Math.scalb(Double.parseDouble(size.group(1)), 10 * power);
    }
}
