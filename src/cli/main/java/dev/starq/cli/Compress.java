package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Truncation;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Arguments;
import dev.starq.io.local.LocalArchives;
import dev.starq.kernels.warmup.Tally;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = {
            "Compress a tensor into a .starq archive.",
            "Give one of --rank, --energy, --error and --ratio. Without -p, every slice is a candidate, and those that keep nothing are not stored."
        },
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq compress cube.hdr -o cube.starq --error 0.02",
            "  starq compress clip.mp4 -o clip.starq --ratio 20 --transform dct",
            "  starq compress huge.npy -o huge.starq -p 20 --error 0.05 --memory 512m",
            "  starq compress scenes/*.hdr -o archives --error 0.02",
            "  starq compress data.mat --var A -o a.starq -p 10 --rank 5 --json"
        })
final class Compress extends FileJob {

    @Parameters(paramLabel = "INPUT", arity = "1..*", description = Input.KINDS)
    List<Path> inputs = new ArrayList<>();

    @Mixin
    Selection selection = new Selection();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "The archive to write, or a folder for one archive of each input.")
    String output = "";

    @Option(names = "--rank", paramLabel = "K", description = "Keep K singular values of every slice.")
    @Nullable
    Integer rank;

    @Option(
            names = "--energy",
            paramLabel = "G",
            description = "Keep this share of the projected energy, each slice at its own rank.")
    @Nullable
    Double energy;

    @Option(names = "--error", paramLabel = "E", description = "Stay within this relative error, rounding included.")
    @Nullable
    Double error;

    @Option(
            names = "--ratio",
            paramLabel = "R",
            description = "Reach this compression ratio in the paper's count of numbers.")
    @Nullable
    Double ratio;

    @Mixin
    TransformChoice transform = new TransformChoice();

    @Option(
            names = "--precision",
            paramLabel = "auto|float64|float32",
            description = "How to store the factors. Default: auto, which quantises them.")
    Compression.Precision precision = Compression.Precision.AUTO;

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
        truncation();
        transform.validate(this);
        memory.validate(this);
    }

    private Truncation truncation() {
        return fromOptions(() -> Arguments.truncation(rank, energy, error, ratio));
    }

    @Override
    Summary run(Path path, Path output, Arena arena, Execution execution) throws IOException {
        Input input = Input.of(path, selection);
        LocalArchives archives = memory.archives(execution);
        protect(
                List.of(output),
                Stream.concat(input.files().stream(), transform.files().stream())
                        .toList());
        Compression how = selection.apply(Compression.of(truncation()).withPrecision(precision));
        Tally before = Tally.now();
        ArchiveInfo archive = archives.compress(input.path, output, transform.apply(how, input.folded(), arena));
        long inputBytes = 0;
        for (Path file : input.files()) {
            inputBytes += Files.size(file);
        }
        if (archive.bytes() > inputBytes) {
            warn("the archive (" + archive.bytes() + " bytes) is larger than the input (" + inputBytes + " bytes)");
        }
        return Summary.of(archive).hidden("input_bytes", inputBytes).hidden("vector_share", before.vectorShareSince());
    }
}
