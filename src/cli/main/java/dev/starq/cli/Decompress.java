package dev.starq.cli;

import dev.starq.Execution;
import dev.starq.command.RestoreOptions;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        description = "Restore the tensor of a .starq archive.",
        sortOptions = false,
        footer = {
            "%nExamples:",
            "  starq decompress cube.starq -o cube.hdr --dtype source",
            "  starq decompress archives/*.starq -o restored --format hdr",
            "  starq decompress cube.starq -o field.tif --rows 100:200 --columns 50:150",
            "  starq decompress clip.starq -o frames",
            "  starq decompress clip.starq -o frame.png --slices 45:46"
        })
final class Decompress extends FileJob {

    enum Format {
        NPY,
        MAT,
        HDR,
        TIF,
        NC,
        PNG
    }

    @Parameters(paramLabel = "IN.starq", arity = "1..*", description = "The archives to read.")
    List<Path> inputs = new ArrayList<>();

    @Mixin
    Destination destination = new Destination();

    @Option(
            names = "--format",
            paramLabel = "npy|mat|hdr|tif|nc|png",
            description = "Write each archive in this format into the folder OUT. Default with many archives: npy.")
    @Nullable
    Format format;

    @Mixin
    RestoreOptions what = new RestoreOptions();

    @Mixin
    Memory memory = new Memory();

    @Override
    List<Path> inputs() {
        return inputs;
    }

    @Override
    Path output() {
        return destination.path;
    }

    /** With one archive and no format, a folder is for its PNG frames. */
    @Override
    boolean wantsFolder() {
        return format != null;
    }

    @Override
    String ending() {
        return format == Format.PNG
                ? ""
                : "." + (format == null ? Format.NPY : format).name().toLowerCase(Locale.ROOT);
    }

    @Override
    void validate() {
        fromOptions(what::decompression);
        memory.validate(this);
    }

    @Override
    Summary run(Path input, Path output, Arena arena, Execution execution) throws IOException {
        protect(Destination.files(output, this), List.of(input));
        return Destination.written(
                output, memory.machine(execution).decompress(input, output, what.decompression(), this::warn));
    }
}
