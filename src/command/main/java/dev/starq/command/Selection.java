package dev.starq.command;

import dev.starq.formats.InputFile;
import dev.starq.formats.storage.RawArray;
import dev.starq.io.internal.archive.Archive;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that say which array of a file to read, and how. */
public final class Selection {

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

    /** Returns these options. An {@link IllegalArgumentException} is wrong usage. */
    public Selection checked() {
        array.nodata();
        raw.array();
        return this;
    }

    /** Reads the header of a file. */
    public InputArray open(Path path) throws IOException {
        if (Archive.isArchive(path)) {
            throw new IOException(path + " is a .starq archive; decompress it first");
        }
        Optional<RawArray> declared = raw.array();
        return new InputArray(
                (declared.isPresent() ? InputFile.raw(path, declared.get()) : InputFile.open(path, colour))
                        .select(variable)
                        .withNodata(array.nodata()),
                array.axis);
    }
}
