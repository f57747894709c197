package dev.starq.io.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.io.array.AtomicFile;
import dev.starq.io.array.Dataset;
import dev.starq.io.array.FormatException;
import dev.starq.io.array.Npy;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Raster;
import dev.starq.io.array.Shape;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** A place to write an array to, in the format that its name tells. */
public final class OutputFile {

    private enum Format {
        NPY,
        MAT,
        ENVI,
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
        return new OutputFile(
                path,
                switch (suffix) {
                    case ".npy" -> Format.NPY;
                    case ".mat" -> Format.MAT;
                    case ".hdr", ".img", ".dat", ".raw", ".bsq" -> Format.ENVI;
                    case ".png" -> Format.PNG;
                    case "" -> Format.FRAMES;
                    default ->
                        throw new IllegalArgumentException("cannot write " + suffix
                                + " files; name a .npy, .mat, .hdr (ENVI) or .png file, or a folder for PNG frames");
                });
    }

    /** The files that writing would create or replace. For frames, only those that exist. */
    public List<Path> files() throws IOException {
        return switch (format) {
            case FRAMES -> PngFrames.existing(path);
            case ENVI -> enviFiles();
            default -> List.of(path);
        };
    }

    /** Writes whole files or none. A format that lacks the type takes the next wider one. */
    public void write(Dataset dataset, NumberType type) throws IOException {
        switch (format) {
            case NPY -> AtomicFile.write(path, out -> Npy.write(dataset.grid(), type, out));
            case MAT -> AtomicFile.write(path, out -> MatWriter.write(dataset, type, out));
            case ENVI -> writeEnvi(dataset, type);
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

    /** The data file, then the header. */
    private List<Path> enviFiles() {
        String name = String.valueOf(path.getFileName()), stem = Envi.stem(name);
        boolean header = name.toLowerCase(Locale.ROOT).endsWith(".hdr");
        return header
                ? List.of(path.resolveSibling(stem + ".img"), path)
                : List.of(path, path.resolveSibling(stem + ".hdr"));
    }

    /** Band by band. Further axes are folded into the bands. */
    private void writeEnvi(Dataset dataset, NumberType wanted) throws IOException {
        NumberType type = switch (wanted) {
            case BOOL -> NumberType.UINT8;
            case INT8 -> NumberType.INT16;
            case FLOAT16 -> NumberType.FLOAT32;
            default -> wanted;
        };
        Shape shape = dataset.description().shape();
        int[] order = IntStream.range(0, Math.max(2, shape.axes()))
                .map(i -> i < 2 ? 1 - i : i)
                .toArray();
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("samples", Integer.toString(shape.size(1)));
        fields.put("lines", Integer.toString(shape.size(0)));
        fields.put("bands", Long.toString(shape.count() / shape.size(0) / shape.size(1)));
        fields.put("header offset", "0");
        fields.put("file type", "ENVI Standard");
        fields.put("data type", Integer.toString(MatWriter.code(Envi.TYPES, type)));
        fields.put("interleave", "bsq");
        fields.put("byte order", "0");
        dataset.description().envi().forEach(fields::putIfAbsent);
        Map<Path, AtomicFile.Content> files = new LinkedHashMap<>();
        files.put(
                enviFiles().get(0),
                out -> new Raster(shape, type, ByteOrder.LITTLE_ENDIAN, order).write(dataset.grid(), out));
        files.put(enviFiles().get(1), out -> out.write(EnviHeader.format(fields).getBytes(UTF_8)));
        AtomicFile.write(files);
    }
}
