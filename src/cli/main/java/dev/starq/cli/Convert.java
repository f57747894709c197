package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.DtypeOption;
import dev.starq.command.InputArray;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        description = "Write an array in another format, without compressing it.",
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq convert cube.hdr -o cube.npy",
            "  starq convert field.bin --shape 100x500x500 --raw-type float32 -o field.nc",
            "  starq convert frames -o clip.mat --dtype source"
        })
final class Convert extends Job {

    @Mixin
    Input input = new Input();

    @Mixin
    Destination destination = new Destination();

    @Mixin
    DtypeOption numbers = new DtypeOption();

    @Mixin
    Memory memory = new Memory();

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        fromOptions(input.selection::checked);
        memory.validate(this);
        List<Path> outputs = Destination.files(destination.path, this);
        InputArray array = input.selection.open(input.path);
        protect(outputs, array.files());
        return Destination.written(
                        destination.path,
                        memory.machine(execution).convert(array, destination.path, numbers, this::warn))
                .output();
    }
}
