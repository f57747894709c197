package dev.starq.cli;

import dev.starq.command.JsonFields;
import dev.starq.command.Outputs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** The option that names an array to write. */
final class Destination {

    @Option(
            names = {"-o", "--output"},
            required = true,
            paramLabel = "OUT",
            description = "A .npy, .mat, .hdr (ENVI), .tif, .nc or .png file, or a folder for PNG frames.")
    Path path = Path.of("");

    /** Returns all files that writing would touch. An unknown format is wrong usage. */
    static List<Path> files(Path output, Job job) throws IOException {
        return Outputs.files(job.fromOptions(() -> Outputs.checked(output)));
    }

    static Summary written(Path output, List<Integer> shape) {
        Summary summary = new Summary();
        JsonFields.ofOutput(output.toString(), shape)
                .forEach((key, value) ->
                        summary.add(key, value, value instanceof List ? JsonFields.spell(shape) : value.toString()));
        return summary;
    }
}
