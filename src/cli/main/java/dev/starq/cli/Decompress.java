package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Arguments;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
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

    @Mixin
    Memory memory = new Memory();

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        Decompression what = fromOptions(() -> Arguments.slices(slices)).withDtype(destination.dtype);
        LocalArchives archives = memory.archives(this, execution);
        protect(destination.files(this), List.of(input));
        return destination.written(new Shape(archives.decompress(input, destination.path, what)));
    }
}
