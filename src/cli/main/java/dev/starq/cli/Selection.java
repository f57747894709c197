package dev.starq.cli;

import dev.starq.formats.InputFile;
import dev.starq.formats.OpenVariable;
import dev.starq.formats.storage.RawArray;
import dev.starq.io.internal.command.ArrayOptions;
import dev.starq.io.internal.command.LocalJobs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which array of a file to read, and how. */
final class Selection {

    @Option(
            names = "--var",
            paramLabel = "NAME",
            description = "The variable to read. Default: the only one with three axes.")
    @Nullable
    String variable;

    @Mixin
    ArrayOptions array = new ArrayOptions();

    @Option(names = "--colour", description = "Keep the colours of a video, as a fourth axis.")
    boolean colour;

    @Mixin
    RawOptions raw = new RawOptions();

    void validate(Job job) {
        job.fromOptions(array::nodata);
        job.fromOptions(raw::array);
    }

    OpenVariable open(Path path) throws IOException {
        if (LocalJobs.isArchive(path)) {
            throw new IOException(path + " is a .starq archive; decompress it first");
        }
        Optional<RawArray> declared = raw.array();
        return (declared.isPresent() ? InputFile.raw(path, declared.get()) : InputFile.open(path, colour))
                .select(variable)
                .withNodata(array.nodata());
    }
}
