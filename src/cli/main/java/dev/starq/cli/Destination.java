package dev.starq.cli;

import dev.starq.io.Decompression;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.format.OutputFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that name an array to write. */
final class Destination {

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
    Decompression.Dtype dtype = Decompression.Dtype.FLOAT64;

    /** Refuses an unknown format as wrong usage. */
    List<Path> files(Job job) throws IOException {
        return job.fromOptions(() -> OutputFile.of(path)).files();
    }

    Job.Output write(Dataset dataset) throws IOException {
        OutputFile.of(path).write(dataset, dataset.description().type().written(dtype));
        return written(path, dataset.description().shape()).output();
    }

    static Summary written(Path output, Shape shape) {
        return new Summary().add("output", output.toString()).add("shape", shape.sizes(), shape.toString());
    }
}
