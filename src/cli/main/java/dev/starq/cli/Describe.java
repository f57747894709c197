package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.formats.InputFile;
import dev.starq.formats.storage.Contents;
import dev.starq.io.internal.command.LocalJobs;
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
        if (LocalJobs.isArchive(path)) {
            return Summary.of(LocalArchives.of(execution).describe(path))
                    .add("format", "starq")
                    .output();
        }
        InputFile file = InputFile.open(path);
        List<Contents.Entry> arrays = variable == null
                ? file.contents().entries()
                : List.of(Contents.Entry.of(file.select(variable).variable()));
        Summary summary = new Summary().add("format", file.contents().format());
        List<Object> objects = arrays.stream()
                .map(array -> new Summary()
                        .hidden("name", array.name())
                        .hidden("shape", array.shape().sizes())
                        .hidden("dtype", array.type().toString())
                        .output()
                        .json())
                .toList();
        summary.add(
                "variables",
                objects,
                arrays.isEmpty()
                        ? "no dense array of numbers"
                        : arrays.stream().map(Contents.Entry::toString).collect(Collectors.joining(", ")));
        file.contents().unread().forEach((name, reason) -> warn("'" + name + "' cannot be read: " + reason));
        file.choice().ifPresent(array -> summary.hidden("shape", array.shape().sizes()));
        return (variable == null
                        ? summary
                        : summary.hidden("shape", arrays.getFirst().shape().sizes()))
                .output();
    }
}
