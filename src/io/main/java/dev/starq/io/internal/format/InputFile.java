package dev.starq.io.internal.format;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NpyZip;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A file of arrays in any known format, which its first bytes tell. Opening it reads the headers only. */
public final class InputFile {

    private final Path path;
    private final String format;
    private final List<Variable> variables;
    private final List<Path> files;
    private @Nullable RawInput raw;

    private InputFile(Path path, String format, List<Variable> variables, List<Path> files) {
        this.path = path;
        this.format = format;
        this.variables = variables;
        this.files = files;
    }

    private InputFile(Path path, String format, List<Variable> variables) {
        this(path, format, variables, List.of(path));
    }

    private InputFile(Path path, RawInput raw) {
        this(
                path,
                raw.names().size() == 1 ? "NumPy .npy" : "ENVI",
                List.of(raw.variable(Folder.around(path))),
                raw.names().stream().map(path::resolveSibling).toList());
        this.raw = raw;
    }

    public static InputFile open(Path path) throws IOException {
        try {
            return detect(path);
        } catch (IOException e) {
            throw naming(path, e);
        }
    }

    private static InputFile detect(Path path) throws IOException {
        if (Files.isDirectory(path)) {
            List<Path> frames = Images.inFolder(path);
            return new InputFile(path, "folder of images", List.of(Images.open(frames)), frames);
        }
        byte[] start;
        try (InputStream in = Files.newInputStream(path)) {
            start = in.readNBytes(Mat5.HEADER);
        }
        String name = path.toString().toLowerCase(Locale.ROOT);
        if (start.length == 0) {
            throw new FormatException("the file is empty");
        }
        Folder folder = Folder.around(path);
        String own = String.valueOf(path.getFileName());
        Optional<RawInput> marked = RawInput.marked(folder, own, start);
        if (marked.isPresent()) {
            return new InputFile(path, marked.get());
        }
        if (Mat5.level(start) == 1) {
            return new InputFile(path, "MAT v5/v7", Mat5.list(path, start));
        }
        if (Mat5.level(start) == 2) {
            return new InputFile(path, "MAT v7.3", Hdf5.list(path, true));
        }
        if (Hdf5.matches(start) || name.endsWith(".h5") || name.endsWith(".hdf5")) {
            return new InputFile(path, "HDF5", Hdf5.list(path, false));
        }
        if (Images.hasImageName(path)) {
            return new InputFile(path, "image", List.of(Images.open(List.of(path))));
        }
        if (Video.hasVideoName(path)) {
            return new InputFile(path, "video", List.of(Video.open(path)));
        }
        if (name.endsWith(".mat")) {
            return new InputFile(path, "MAT v4", Mat4.list(path));
        }
        // Raw data may start with any bytes, so a header beside it outranks the short marks below.
        Optional<RawInput> envi = name.endsWith(".npz") ? Optional.empty() : Envi.ofData(folder, own);
        if (envi.isPresent()) {
            return new InputFile(path, envi.get());
        }
        if (NpyZip.matches(start)) {
            return new InputFile(path, "NumPy .npz", NumpyFiles.npz(path));
        }
        throw new FormatException(
                "the format is unknown; starq reads .npy, .npz, MAT, HDF5, ENVI (with its .hdr beside it), images and video");
    }

    /** The array, if it is a .npy or ENVI one. */
    public Optional<RawInput> raw() {
        return Optional.ofNullable(raw);
    }

    public String format() {
        return format;
    }

    /** Every file that reading touches. */
    public List<Path> files() {
        return files;
    }

    public List<Description> variables() {
        return variables.stream().map(Variable::description).toList();
    }

    /** The variable that is read if none is named. */
    public Optional<Description> choice() {
        return obvious().map(Variable::description);
    }

    /** The variable that {@link #read} takes for a name. */
    public Description select(@Nullable String name) throws IOException {
        try {
            return (name == null ? only() : named(name)).description();
        } catch (IOException e) {
            throw naming(path, e);
        }
    }

    /**
     * Reads a variable in double precision.
     *
     * @param name null for the only variable with three or more axes, or failing that the only matrix
     * @param axis the one to transform
     */
    public Dataset read(@Nullable String name, int axis, SegmentAllocator allocator) throws IOException {
        try {
            Variable variable = name == null ? only() : named(name);
            Description description = variable.description();
            if (description.shape().count() == 0) {
                throw new FormatException("the array " + description + " is empty");
            }
            ElementType type = description.type().inMemory();
            Limits.requireMemory(
                    "the array " + description, (double) description.shape().count() * type.bytes());
            AtomicReference<@Nullable Dataset> result = new AtomicReference<>();
            variable.loader().load(() -> {
                Tensor tensor = Grid.allocate(allocator, type, description.shape(), axis);
                Dataset dataset = new Dataset(description, axis, tensor);
                result.set(dataset);
                return dataset.grid();
            });
            return Objects.requireNonNull(result.get());
        } catch (IOException e) {
            throw naming(path, e);
        }
    }

    private Variable only() throws FormatException {
        if (variables.isEmpty()) {
            throw new FormatException(
                    "it holds no dense array of numbers (text, structures, cells and sparse matrices are not read)");
        }
        return obvious()
                .orElseThrow(() -> new FormatException("it holds several arrays; pick one with --var: " + listing()));
    }

    /** The only variable among those with the most axes, counting up to three. */
    private Optional<Variable> obvious() {
        int most = Math.min(
                3,
                variables.stream()
                        .mapToInt(v -> v.description().shape().extent())
                        .max()
                        .orElse(0));
        List<Variable> found = variables.stream()
                .filter(v -> v.description().shape().extent() >= most)
                .toList();
        return found.size() == 1 ? Optional.of(found.getFirst()) : Optional.empty();
    }

    private Variable named(String name) throws FormatException {
        return variables.stream()
                .filter(variable -> variable.description().name().equals(name.replaceFirst("^/", "")))
                .findFirst()
                .orElseThrow(() -> new FormatException("it has no array of numbers named '" + name + "', but "
                        + (variables.isEmpty() ? "none at all" : listing())));
    }

    private String listing() {
        return variables().stream().map(Description::toString).collect(Collectors.joining(", "));
    }

    /** The same failure, with the file's name in front. */
    public static IOException naming(Path path, IOException e) {
        if (e instanceof FileSystemException) {
            return e;
        }
        String cause =
                e instanceof EOFException ? "the data ends early, so the file is truncated or damaged" : e.getMessage();
        return new FormatException(
                path + ": " + (e instanceof ZipException ? "the compressed data is damaged: " : "") + cause, e);
    }
}
