package dev.starq.cli;

import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.format.InputFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that name an array to read. */
final class Input {

    @Parameters(
            paramLabel = "INPUT",
            description = "A .npy, .npz, MAT, HDF5, ENVI, image or video file, or a folder of images.")
    Path path = Path.of("");

    @Option(
            names = "--var",
            paramLabel = "NAME",
            description = "The variable to read. Default: the only one with three axes.")
    @Nullable
    String variable;

    @Option(names = "--axis", paramLabel = "N", description = "The axis to transform, counted from 0. Default: 2.")
    int axis = Grid.DEFAULT_AXIS;

    private @Nullable InputFile file;

    List<Path> files() throws IOException {
        return open().files();
    }

    Dataset read(Arena arena) throws IOException {
        return open().read(variable, axis, arena);
    }

    Compression apply(Compression how) {
        return (variable == null ? how : how.withVariable(variable)).withAxis(axis);
    }

    /** The sizes of the tensor, from the header alone. */
    Shape folded() throws IOException {
        return Grid.folded(open().select(variable).shape(), axis);
    }

    private InputFile open() throws IOException {
        if (file == null) {
            if (Archive.isArchive(path)) {
                throw new IOException(path + " is a .starq archive; decompress it first");
            }
            file = InputFile.open(path);
        }
        return file;
    }
}
