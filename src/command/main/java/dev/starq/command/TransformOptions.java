package dev.starq.command;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.description.Dataset;
import dev.starq.io.Codec;
import dev.starq.io.Compression;
import dev.starq.io.internal.block.AxisView;
import dev.starq.io.internal.compress.TransformChoice;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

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
                    "data (fitted to the input), learned, dct, identity, random, haar, dft; a list such as data,dct with one for each axis from the third on; or a local file with an orthonormal n3 x p matrix Q or any p x n3 matrix M of full rank. Default: ${DEFAULT-VALUE}.")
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
            split = ",",
            paramLabel = "P",
            description =
                    "How many slices of the transform to keep, or a list with one for each axis. The DFT adds one to an even P, to complete a pair.")
    List<Integer> p = new ArrayList<>();

    @Option(names = "--seed", paramLabel = "N", description = "The seed of the random transform. Default: 0.")
    long seed;

    /** Returns options with another default transform than data. */
    public static TransformOptions of(String name, Integer... p) {
        TransformOptions options = new TransformOptions();
        options.name = name;
        options.p.addAll(List.of(p));
        return options;
    }

    public boolean hasP() {
        return !p.isEmpty();
    }

    /** An {@link IllegalArgumentException} is wrong usage. */
    public TransformOptions checked() {
        if (p.stream().anyMatch(size -> size < 1)) {
            throw new IllegalArgumentException("-p must be at least 1, but is " + Collections.min(p));
        }
        if (!files().stream().allMatch(Files::exists)) {
            throw new IllegalArgumentException(
                    "--transform must be one of " + Compression.transformNames() + " or a file, but is '" + name + "'");
        }
        if (role != null && files().isEmpty()) {
            throw new IllegalArgumentException("--transform-as needs a file as --transform");
        }
        if (isForEachAxis()) {
            Compression.of(Truncation.thin()).withEachAxis(names(), p);
        }
        return this;
    }

    private List<String> names() {
        return List.of(name.split(",", -1));
    }

    private boolean isForEachAxis() {
        return p.size() > 1 || (files().isEmpty() && names().size() > 1);
    }

    public List<Path> files() {
        return Compression.transformNames().containsAll(names()) ? List.of() : List.of(Path.of(name));
    }

    /** The wavelet codec makes its own choice, unless the command line names a transform. */
    public Compression apply(Compression how, ParseResult parsed) throws IOException {
        if (how.codec() == Codec.WAVELET && !parsed.hasMatchedOption("--transform") && !isForEachAxis()) {
            return p.isEmpty() ? how : how.withP(p.getFirst());
        }
        return apply(how);
    }

    private Compression apply(Compression how) throws IOException {
        if (isForEachAxis()) {
            return how.withEachAxis(names(), p).withSeed(seed);
        }
        Compression chosen = files().isEmpty() ? how.withTransform(name) : how.withTransform(fromFile());
        return (p.isEmpty() ? chosen : chosen.withP(p.getFirst())).withSeed(seed);
    }

    /**
     * Makes the transform for an array in memory.
     *
     * @param truncation what a learned transform is learned for; null if there is none
     */
    public Transform make(LoadedArray array, @Nullable Truncation truncation, Execution execution) throws IOException {
        Dataset dataset = array.dataset;
        Compression how = apply(Compression.of(Truncation.thin()).withAxis(dataset.axis()));
        TransformChoice.check(how, dataset.description().shape());
        Tensor a = dataset.tensor();
        if (TransformChoice.isLearned(how) && truncation == null) {
            throw new IllegalArgumentException(
                    "a transform is learned for a truncation, so only compress and compare take it");
        }
        return TransformChoice.make(
                how,
                dataset.description().shape(),
                (before, length, size) -> truncation != null && TransformChoice.isLearned(how)
                        ? Transform.learned(a, size, truncation, execution)
                        : Transform.fitted(length == a.slices() ? a : AxisView.of(a, before, length), size, execution));
    }

    private Transform fromFile() throws IOException {
        try (Arena arena = Arena.ofShared()) {
            return fromFile(arena);
        }
    }

    private Transform fromFile(Arena arena) throws IOException {
        Tensor matrix = InputFile.open(Path.of(name))
                .read(null, Grid.DEFAULT_AXIS, arena)
                .tensor();
        if (matrix.slices() != 1) {
            throw new IOException(name + " must hold a matrix, but holds " + matrix);
        }
        TensorOps ops = TensorOps.of(arena);
        Tensor q = role == Role.M ? ops.facewiseTranspose(matrix) : matrix;
        try {
            // A multiple of a transform gives the same approximations.
            return Transform.orthonormal(role == null ? q : ops.scale(q, Math.sqrt(q.columns()) / q.norm()));
        } catch (IllegalArgumentException notOrthonormal) {
            if (role == Role.Q) {
                throw notOrthonormal;
            }
            return Transform.fullRank(matrix);
        }
    }
}
