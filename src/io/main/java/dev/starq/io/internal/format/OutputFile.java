package dev.starq.io.internal.format;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.AtomicFile;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A place to write an array to, in the format that its name tells. */
public final class OutputFile {

    /** Writes the numbers of a raw file, after its prefix. */
    public interface Numbers {
        void writeTo(FileChannel file, Raster raster, long offset) throws IOException;
    }

    private enum Format {
        RAW,
        MAT,
        PNG,
        FRAMES
    }

    private final Path path;
    private final Format format;

    private OutputFile(Path path, Format format) {
        this.path = path;
        this.format = format;
    }

    public static OutputFile of(Path path) {
        String name = String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT);
        String suffix = Files.isDirectory(path) || !name.contains(".") ? "" : name.substring(name.lastIndexOf('.'));
        Format format = switch (suffix) {
            case ".mat" -> Format.MAT;
            case ".png" -> Format.PNG;
            case "" -> Format.FRAMES;
            default -> Format.RAW;
        };
        if (format == Format.RAW && RawOutput.namesOf(name).isEmpty()) {
            throw new IllegalArgumentException("cannot write " + suffix
                    + " files; name a .npy, .mat, .hdr (ENVI) or .png file, or a folder for PNG frames");
        }
        return new OutputFile(path, format);
    }

    /** The files that writing would create or replace. For frames, only those that exist. */
    public List<Path> files() throws IOException {
        return switch (format) {
            case FRAMES -> PngFrames.existing(path);
            case RAW -> rawNames().stream().map(path::resolveSibling).toList();
            default -> List.of(path);
        };
    }

    /** Whether {@link #writeRaw} can write it. */
    public boolean isRaw() {
        return format == Format.RAW;
    }

    /** Writes whole files or none. A format that lacks the type takes the next wider one. */
    public void write(Dataset dataset, NumberType type) throws IOException {
        switch (format) {
            case RAW ->
                writeRaw(
                        dataset.description(),
                        type,
                        (file, raster, _) -> raster.write(dataset.grid(), Channels.newOutputStream(file)));
            case MAT -> AtomicFile.write(path, out -> MatWriter.write(dataset, type, out));
            case FRAMES -> new PngFrames(dataset).writeFolder(path);
            case PNG -> {
                if (dataset.tensor().slices() > 1) {
                    throw new FormatException("one PNG holds one slice, but there are "
                            + dataset.tensor().slices() + "; name a folder instead");
                }
                AtomicFile.write(path, out -> new PngFrames(dataset).write(0, out));
            }
        }
    }

    /** The same for an array that is not in memory. */
    public void writeRaw(Description description, NumberType type, Numbers numbers) throws IOException {
        RawOutput raw = RawOutput.of(rawNames(), description, type);
        Map<Path, AtomicFile.Filler> files = new LinkedHashMap<>();
        files.put(path.resolveSibling(raw.names().getFirst()), file -> {
            Channels.newOutputStream(file).write(raw.prefix());
            numbers.writeTo(file, raw.raster(), raw.prefix().length);
        });
        if (raw.names().size() > 1) {
            files.put(path.resolveSibling(raw.names().getLast()), AtomicFile.streaming(out -> out.write(raw.header())));
        }
        AtomicFile.write(files);
    }

    private List<String> rawNames() {
        return RawOutput.namesOf(String.valueOf(path.getFileName()));
    }
}
