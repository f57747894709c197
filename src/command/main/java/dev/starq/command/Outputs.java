package dev.starq.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.Tensor;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.output.AtomicFile;
import dev.starq.io.internal.output.OutputFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Checks and writes the files of a command. Each is written whole or not at all. */
public final class Outputs {
    private Outputs() {}

    /** Returns a name if it tells a format that can be written. An {@link IllegalArgumentException} is wrong usage. */
    public static Path checked(Path output) {
        OutputFile.of(output);
        return output;
    }

    /** Returns the files that writing an array would create, replace or remove. */
    public static List<Path> files(Path output) throws IOException {
        return OutputFile.of(output).files();
    }

    public static void refuseOverwriting(List<Path> inputs, List<Path> outputs) throws IOException {
        AtomicFile.refuseOverwriting(inputs, outputs);
    }

    /** Refuses a folder that cannot be made or written into. */
    public static void checkFolder(Path folder) throws IOException {
        AtomicFile.checkFolder(folder);
    }

    /** Writes one text into each of some files of a folder, or none. */
    public static void writeTexts(Path folder, List<Path> outputs, List<String> texts) throws IOException {
        Map<Path, AtomicFile.Filler> files = new LinkedHashMap<>();
        for (int i = 0; i < texts.size(); i++) {
            byte[] bytes = texts.get(i).getBytes(UTF_8);
            files.put(outputs.get(i), AtomicFile.streaming(out -> out.write(bytes)));
        }
        AtomicFile.writeInto(folder, files, List.of());
    }

    /** Writes a tensor as a .npy file of unsigned bytes. */
    public static void writeBytes(Tensor a, Path file) throws IOException {
        AtomicFile.write(file, out -> Npy.write(Grid.of(a), NumberType.UINT8, out));
    }
}
