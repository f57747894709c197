package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.InputArray;
import dev.starq.command.Machine;
import dev.starq.command.Selection;
import dev.starq.command.TargetOptions;
import dev.starq.command.TransformOptions;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = {
            "Compress a tensor into a .starq archive.",
            "Give one of --rank, --energy, --error, --ratio, --max-error and --lossless. Without -p, every slice is a candidate, and those that keep nothing are not stored. Without --transform, the wavelet codec chooses between data and a wavelet."
        },
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq compress cube.hdr -o cube.starq --error 0.02",
            "  starq compress cube.hdr -o small.starq --error 0.02 --codec wavelet",
            "  starq compress dem.tif -o dem.starq --max-error 0.5",
            "  starq compress air.nc --var t2m -o air.starq --error 0.05 --normalise",
            "  starq compress clip.mp4 -o clip.starq --ratio 20 --transform dct",
            "  starq compress huge.npy -o huge.starq -p 20 --error 0.05 --memory 512m",
            "  starq compress scenes/*.hdr -o archives --error 0.02",
            "  starq compress data.mat --var A -o a.starq -p 10 --rank 5 --json"
        })
final class Compress extends FileJob {

    @Parameters(paramLabel = "INPUT", arity = "1..*", description = Input.KINDS)
    List<Path> inputs = new ArrayList<>();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "The archive to write, or a folder for one archive of each input.")
    String output = "";

    @Mixin
    TargetOptions target = new TargetOptions();

    @Mixin
    TransformOptions transform = new TransformOptions();

    @Mixin
    Selection selection = new Selection();

    @Mixin
    Memory memory = new Memory();

    @Override
    List<Path> inputs() {
        return inputs;
    }

    @Override
    Path output() {
        return fromOptions(() -> Path.of(output));
    }

    @Override
    boolean wantsFolder() {
        return output.endsWith("/")
                || output.endsWith(File.separator)
                || (!output.isEmpty() && Files.isDirectory(output()));
    }

    @Override
    String ending() {
        return ".starq";
    }

    @Override
    void validate() {
        fromOptions(target::compression);
        fromOptions(transform::checked);
        fromOptions(selection::checked);
        memory.validate(this);
    }

    @Override
    Summary run(Path path, Path output, Arena arena, Execution execution) throws IOException {
        InputArray input = selection.open(path);
        protect(
                List.of(output),
                Stream.concat(input.files().stream(), transform.files().stream())
                        .toList());
        Compression how =
                transform.apply(target.compression(), spec.commandLine().getParseResult());
        Machine.Compressed done = memory.machine(execution).compress(input, output, how);
        ArchiveInfo archive = done.archive();
        archive.warnings().forEach(this::warn);
        long inputBytes = 0;
        for (Path file : input.files()) {
            inputBytes += Files.size(file);
        }
        if (archive.bytes() > inputBytes) {
            warn("the archive (" + archive.bytes() + " bytes) is larger than the input (" + inputBytes + " bytes)");
        }
        return Summary.of(archive).hidden("input_bytes", inputBytes).hidden("vector_share", done.vectorShare());
    }
}
