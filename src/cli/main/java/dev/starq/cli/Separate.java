package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.InputArray;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = {
            "Split a tensor into a part of low rank and sparse outliers: robust PCA.",
            "The default transform is dft, which is the t-product."
        },
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq separate cube.npy -o clean.npy --sparse outliers.npy",
            "  starq separate clip.mp4 --weight 0.5 --tolerance 1e-3 -o background --sparse foreground"
        })
final class Separate extends RecoveryJob {

    @Option(
            names = "--sparse",
            paramLabel = "SPARSE",
            description = "Where to write the sparse part, in any format of OUT.")
    @Nullable
    Path sparse;

    @Option(
            names = "--weight",
            paramLabel = "W",
            description = "A multiple of the usual weight of the sparse part. More makes it sparser. Default: 1.")
    double weight = 1;

    Separate() {
        super("dft");
    }

    @Override
    Output run(Arena arena, Execution execution) throws IOException {
        requireUsage(weight > 0 && Double.isFinite(weight), "--weight must be above 0, but is " + weight);
        requireUsage(
                sparse == null || Collections.disjoint(places(destination.path), places(sparse)),
                "-o and --sparse must name different files");
        InputArray array = open(sparse == null ? List.of(destination.path) : List.of(destination.path, sparse));
        Solution parts = () -> solve(array, (recovery, a) -> recovery.separate(a, weight), arena, execution);

        // One inside the other, so that both outputs are checked before the work.
        write(destination.path, array, false, () -> {
            if (sparse != null) {
                write(sparse, array, true, () -> parts.run().sparse());
            }
            return parts.run().lowRank();
        });
        return (sparse == null ? summary(array) : summary(array).add("sparse", sparse.toString())).output();
    }

    /** Returns the real paths of an output and of the files that go with it. */
    private List<Path> places(Path output) throws IOException {
        List<Path> places = new ArrayList<>();
        for (Path file : Stream.concat(Stream.of(output), Destination.files(output, this).stream())
                .toList()) {
            places.add(file.toFile().getCanonicalFile().toPath());
        }
        return places;
    }
}
