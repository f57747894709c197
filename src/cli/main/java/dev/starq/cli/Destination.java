package dev.starq.cli;

import dev.starq.io.array.Dataset;
import dev.starq.io.array.NumberType;
import dev.starq.io.format.OutputFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that name an array to write. */
final class Destination {

    enum Dtype {
        FLOAT64,
        FLOAT32,
        SOURCE
    }

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "A .npy, .mat, .hdr (ENVI) or .png file, or a folder for PNG frames.")
    Path path = Path.of("");

    @Option(
            names = "--dtype",
            paramLabel = "float64|float32|source",
            description = "The numbers to write. Default: float64. With source, integers are rounded and clamped.")
    Dtype dtype = Dtype.FLOAT64;

    /** Refuses an unknown format as wrong usage. */
    List<Path> files(Job job) throws IOException {
        return job.fromOptions(() -> OutputFile.of(path)).files();
    }

    Job.Output write(Dataset dataset) throws IOException {
        NumberType source = dataset.description().type();
        NumberType floats = dtype == Dtype.FLOAT32 ? NumberType.FLOAT32 : NumberType.FLOAT64;
        NumberType type = dtype == Dtype.SOURCE ? source : source.isComplex() ? floats.complex() : floats;
        OutputFile.of(path).write(dataset, type);
        return new Summary()
                .add("output", path.toString())
                .add(
                        "shape",
                        dataset.description().shape().sizes(),
                        dataset.description().shape().toString())
                .output();
    }
}
