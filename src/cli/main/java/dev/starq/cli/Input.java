package dev.starq.cli;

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
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The options that name an array to read. */
final class Input {

    static final String KINDS = "A .npy, .npz, MAT, HDF5, ENVI, image or video file, or a folder of images.";

    @Parameters(paramLabel = "INPUT", description = KINDS)
    Path path = Path.of("");

    @Mixin
    Selection selection = new Selection();

    private @Nullable InputFile file;

    static Input of(Path path, Selection selection) {
        Input input = new Input();
        input.path = path;
        input.selection = selection;
        return input;
    }

    List<Path> files() throws IOException {
        return open().files();
    }

    Dataset read(Arena arena) throws IOException {
        return open().read(selection.variable, selection.axis, arena);
    }

    /** The sizes of the tensor, from the header alone. */
    Shape folded() throws IOException {
        return Grid.folded(open().select(selection.variable).shape(), selection.axis);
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
