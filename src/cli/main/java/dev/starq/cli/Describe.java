package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.Listing;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Verify and describe an archive, or list the arrays of any other file.",
        footer = {"%nExamples:", "  starq info cube.starq", "  starq info data.mat --json"})
final class Describe extends Job {

    @Parameters(paramLabel = "FILE", description = "An archive, or anything that compress reads.")
    Path path = Path.of("");

    @Option(names = "--var", paramLabel = "NAME", description = "List only this variable.")
    @Nullable
    String variable;

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        if (Listing.isArchive(path)) {
            return Summary.of(LocalArchives.of(execution).describe(path))
                    .add("format", "starq")
                    .output();
        }
        Listing listing = Listing.of(path, variable);
        List<Listing.Entry> arrays = listing.arrays();
        Summary summary = new Summary().add("format", listing.format());
        List<Object> objects = arrays.stream()
                .map(array -> new Summary()
                        .hidden("name", array.name())
                        .hidden("shape", array.shape())
                        .hidden("dtype", array.dtype())
                        .output()
                        .json())
                .toList();
        summary.add(
                "variables",
                objects,
                arrays.isEmpty()
                        ? "no dense array of numbers"
                        : arrays.stream().map(Listing.Entry::text).collect(Collectors.joining(", ")));
        listing.unread().forEach((name, reason) -> warn("'" + name + "' cannot be read: " + reason));
        listing.chosenShape().ifPresent(shape -> summary.hidden("shape", shape));
        return summary.output();
    }
}
