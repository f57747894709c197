package dev.starq.cli;

import dev.starq.Execution;
import java.io.IOException;
import java.lang.foreign.Arena;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Write an array in another format, without compressing it.",
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq convert cube.hdr -o cube.npy",
            "  starq convert frames -o clip.mat --dtype source"
        })
final class Convert extends Job {

    @Mixin
    Input input = new Input();

    @Mixin
    Destination destination = new Destination();

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        protect(destination.files(this), input.files());
        return destination.write(input.read(arena));
    }
}
