package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.io.archive.Archive;
import dev.starq.io.archive.Compressor;
import dev.starq.io.array.Dataset;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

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
            "  starq compress data.mat --var A -o a.starq -p 10 --rank 5 --json"
        })
final class Compress extends Job {

    @Mixin
    Input input = new Input();

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT.starq",
            description = "The archive to write.")
    Path output = Path.of("");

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
    Compressor.Precision precision = Compressor.Precision.AUTO;

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        requireUsage(
                Stream.of(rank, energy, error, ratio).filter(Objects::nonNull).count() == 1,
                "give exactly one of --rank, --energy, --error and --ratio");
        Truncation truncation = fromOptions(this::truncation);
        transform.validate(this);
        protect(
                List.of(output),
                Stream.concat(input.files().stream(), transform.files().stream())
                        .toList());

        Dataset dataset = input.read(arena);
        Compressor compressor = new Compressor(dataset, precision, arena, execution);
        Transform q = transform.make(dataset.tensor(), arena, execution);
        boolean choosingP = transform.p == null;
        Archive archive = error != null
                ? compressor.compressWithin(q, error, choosingP)
                : compressor.compress(q, choosingP ? truncation.choosingP() : truncation);
        archive.write(output);

        long bytes = Files.size(output), inputBytes = 0;
        for (Path file : input.files()) {
            inputBytes += Files.size(file);
        }
        if (bytes > inputBytes) {
            warn("the archive (" + bytes + " bytes) is larger than the input (" + inputBytes + " bytes)");
        }
        return Summary.of(archive, bytes).hidden("input_bytes", inputBytes).output();
    }

    private Truncation truncation() {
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
}
