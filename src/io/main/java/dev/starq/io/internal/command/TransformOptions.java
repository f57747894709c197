package dev.starq.io.internal.command;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Shape;
import dev.starq.io.Compression;
import dev.starq.io.internal.compress.Transforms;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose a transform. */
public final class TransformOptions {

    /** What a matrix in a file stands for. */
    enum Role {
        Q,
        M
    }

    @Option(
            names = "--transform",
            paramLabel = "NAME|FILE",
            description =
                    "data (fitted to the input; the default), dct, identity, random, haar, dft, or a local file with an orthonormal n3 x p matrix Q or an invertible square matrix M.")
    String name = "data";

    @Option(
            names = "--transform-as",
            paramLabel = "Q|M",
            description =
                    "Whether the file holds Q, whose transpose is applied to the tubes, or M, which is applied as it is. Default: Q if its columns are orthonormal.")
    @Nullable
    Role role;

    @Option(
            names = "-p",
            paramLabel = "P",
            description =
                    "How many slices of the transform to keep. The DFT adds one to an even P, to complete a pair.")
    @Nullable
    Integer p;

    @Option(names = "--seed", paramLabel = "N", description = "The seed of the random transform. Default: 0.")
    long seed;

    public static TransformOptions of(String name, int p) {
        TransformOptions options = new TransformOptions();
        options.name = name;
        options.p = p;
        return options;
    }

    public boolean hasP() {
        return p != null;
    }

    /** An {@link IllegalArgumentException} is wrong usage. */
    public TransformOptions checked() {
        if (p != null && p < 1) {
            throw new IllegalArgumentException("-p must be at least 1, but is " + p);
        }
        if (!files().stream().allMatch(Files::exists)) {
            throw new IllegalArgumentException(
                    "--transform must be one of " + Compression.transformNames() + " or a file, but is '" + name + "'");
        }
        if (role != null && files().isEmpty()) {
            throw new IllegalArgumentException("--transform-as needs a file as --transform");
        }
        return this;
    }

    public List<Path> files() {
        return Compression.transformNames().contains(name) ? List.of() : List.of(Path.of(name));
    }

    public Compression apply(Compression how) throws IOException {
        Compression chosen = files().isEmpty() ? how.withTransform(name) : how.withTransform(fromFile());
        return (p == null ? chosen : chosen.withP(p)).withSeed(seed);
    }

    /** For a tensor in memory. */
    public Transform make(Tensor a, Execution execution) throws IOException {
        return Transforms.make(
                apply(Compression.of(Truncation.thin())),
                Shape.of(a.rows(), a.columns(), a.slices()),
                size -> Transform.fitted(a, size, execution));
    }

    private Transform fromFile() throws IOException {
        Tensor matrix = InputFile.open(Path.of(name))
                .read(null, Grid.DEFAULT_AXIS, Arena.ofAuto())
                .tensor();
        if (matrix.slices() != 1) {
            throw new IOException(name + " must hold a matrix, but holds " + matrix);
        }
        TensorOps ops = TensorOps.of(Arena.ofAuto());
        Tensor q = role == Role.M ? ops.facewiseTranspose(matrix) : matrix;
        try {
            // A multiple of a transform gives the same approximations.
            return Transform.orthonormal(role == null ? q : ops.scale(q, Math.sqrt(q.columns()) / q.norm()));
        } catch (IllegalArgumentException notOrthonormal) {
            if (role == Role.Q || matrix.rows() != matrix.columns()) {
                throw notOrthonormal;
            }
            return Transform.invertible(matrix);
        }
    }
}
