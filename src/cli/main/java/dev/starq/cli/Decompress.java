package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.io.archive.Archive;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Restore the tensor of a .starq archive.",
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq decompress cube.starq -o cube.hdr --dtype source",
            "  starq decompress clip.starq -o frames",
            "  starq decompress clip.starq -o frame.png --slices 45:46"
        })
final class Decompress extends Job {

    private static final Pattern RANGE = Pattern.compile("(\\d{0,9}):(\\d{0,9})|(\\d{1,9})");

    @Parameters(paramLabel = "IN.starq", description = "The archive to read.")
    Path input = Path.of("");

    @Mixin
    Destination destination = new Destination();

    @Option(
            names = "--slices",
            paramLabel = "FROM:TO",
            description =
                    "Only these slices, counted from 0 and without TO. An end may be left out; one number is one slice.")
    String slices = ":";

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        Matcher range = RANGE.matcher(slices);
        requireUsage(range.matches(), "--slices must look like 10:20, but is '" + slices + "'");
        protect(destination.files(this), List.of(input));
        Archive archive = Archive.read(input, arena);
        boolean one = range.group(3) != null;
        int from = number(range.group(one ? 3 : 1), 0),
                to = one ? from + 1 : number(range.group(2), archive.frame().n3());
        return destination.write(archive.restore(from, to, arena, execution));
    }

    private static int number(String digits, int absent) {
        return digits.isEmpty() ? absent : Integer.parseInt(digits);
    }
}
