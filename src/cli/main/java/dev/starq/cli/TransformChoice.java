package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Transforms;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.format.InputFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a transform. */
final class TransformChoice {

    private static final List<String> NAMES = Compression.transformNames();

    @Option(
            names = "--transform",
            paramLabel = "NAME|FILE",
            description =
                    "data (fitted to the input; the default), dct, identity, random, haar, dft, or a file with an orthonormal n3 x p matrix Q or an invertible square matrix M.")
    String name = "data";

    @Option(
            names = "-p",
            paramLabel = "P",
            description =
                    "How many slices of the transform to keep. The DFT adds one to an even P, to complete a pair.")
    @Nullable
    Integer p;

    @Option(names = "--seed", paramLabel = "N", description = "The seed of the random transform. Default: 0.")
    long seed;

    static TransformChoice of(String name, int p) {
        TransformChoice choice = new TransformChoice();
        choice.name = name;
        choice.p = p;
        return choice;
    }

    void validate(Job job) {
        job.requireUsage(p == null || p >= 1, "-p must be at least 1, but is " + p);
        job.requireUsage(
                NAMES.contains(name) || Files.exists(Path.of(name)),
                "--transform must be one of " + NAMES + " or a file, but is '" + name + "'");
    }

    List<Path> files() {
        return NAMES.contains(name) ? List.of() : List.of(Path.of(name));
    }

    Compression apply(Compression how, Shape folded, Arena arena) throws IOException {
        Compression chosen =
                NAMES.contains(name) ? how.withTransform(name) : how.withTransform(fromFile(folded.size(2), arena));
        return (p == null ? chosen : chosen.withP(p)).withSeed(seed);
    }

    /** For a tensor in memory. */
    Transform make(Tensor a, Arena arena, Execution execution) throws IOException {
        Shape shape = Shape.of(a.rows(), a.columns(), a.slices());
        Compression how = apply(Compression.of(Truncation.thin()), shape, arena);
        return Transforms.make(how, shape, size -> Transform.fitted(a, size, execution));
    }

    private Transform fromFile(int n3, Arena arena) throws IOException {
        Tensor matrix = InputFile.open(Path.of(name))
                .read(null, Grid.DEFAULT_AXIS, arena)
                .tensor();
        if (matrix.rows() != n3 || matrix.slices() != 1) {
            throw new IOException(name + " must hold a matrix with " + n3
                    + " rows, one for each slice of the input, but holds " + matrix);
        }
        Transform transform;
        try {
            transform = Transform.orthonormal(matrix);
        } catch (IllegalArgumentException notOrthonormal) {
            if (matrix.columns() != n3) {
                throw notOrthonormal;
            }
            transform = Transform.invertible(matrix);
        }
        return transform;
    }
}
