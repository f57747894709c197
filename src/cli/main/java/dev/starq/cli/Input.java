package dev.starq.cli;

import dev.starq.command.InputArray;
import dev.starq.command.LoadedArray;
import dev.starq.command.Selection;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The options that name an array to read. */
final class Input {

    static final String KINDS =
            "A .npy, .npz, MAT, HDF5, NetCDF, TIFF, ENVI, NIfTI, image, video or raw file, or a folder of images.";

    @Parameters(paramLabel = "INPUT", description = KINDS)
    Path path = Path.of("");

    @Mixin
    Selection selection = new Selection();

    /** Reads the header, and refuses outputs that may not be written. */
    InputArray open(Job job, List<Path> outputs) throws IOException {
        job.fromOptions(selection::checked);
        InputArray array = selection.open(path);
        job.protect(outputs, array.files());
        array.warnings().forEach(job::warn);
        return array;
    }

    /** Reads the whole array and fills in its missing cells, for work that knows no mask. */
    LoadedArray readFilled(Job job, List<Path> outputs, Arena arena) throws IOException {
        LoadedArray dataset = open(job, outputs).read(arena);
        long missing = dataset.fillMissing();
        if (missing > 0) {
            job.warn(missing + " missing cells are filled in with means, and count in the errors");
        }
        return dataset;
    }
}
