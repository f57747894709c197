package dev.starq.io.internal.output;

import dev.starq.formats.RawFormat;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Meaning;
import dev.starq.formats.file.ByteAccess;
import dev.starq.formats.file.Folder;
import dev.starq.formats.image.PngFrames;
import dev.starq.formats.matlab.MatWriter;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.RawOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A place to write an array to, in the format that its name tells. */
public final class OutputFile {
    /** Writes the numbers of a raw file. */
    public interface Numbers {
        void writeTo(RawArray array, ByteAccess file) throws IOException;
    }

    /** An array that is not in memory yet. */
    public interface Whole {
        Dataset get() throws IOException;
    }

    private final Path path;

    /** The format is null if it is one that is written from memory. */
    private final @Nullable RawFormat raw;

    private final String suffix;

    private OutputFile(Path path, @Nullable RawFormat raw, String suffix) {
        this.path = path;
        this.raw = raw;
        this.suffix = suffix;
    }

    public static OutputFile of(Path path) {
        String name = String.valueOf(path.getFileName()), lower = name.toLowerCase(Locale.ROOT);
        String suffix = Files.isDirectory(path) || !name.contains(".") ? "" : lower.substring(lower.lastIndexOf('.'));
        Optional<RawFormat> raw = suffix.isEmpty() ? Optional.empty() : RawFormat.of(name);
        if (raw.isEmpty() && !List.of("", ".mat", ".png").contains(suffix)) {
            throw new IllegalArgumentException("cannot write " + suffix
                    + " files; name a .npy, .mat, .hdr (ENVI), .tif, .nc or .png file, or a folder for PNG frames");
        }
        return new OutputFile(path, raw.orElse(null), suffix);
    }

    /** Returns the files that writing would create, replace or remove. For frames, only those that exist. */
    public List<Path> files() throws IOException {
        if (raw == null) {
            return suffix.isEmpty() ? existingFrames() : List.of(path);
        }
        return Stream.concat(raw.names().stream().map(path::resolveSibling), stale(raw).stream())
                .toList();
    }

    /** Returns whether {@link #writeRaw} can write this file. */
    public boolean isRaw() {
        return raw != null;
    }

    /** Returns whether the format can say that numbers are packed. */
    public boolean packs() {
        return raw != null && raw.packs();
    }

    /** Returns what the file will hold of an array. */
    public Description describe(Description source, NumberType wanted) {
        return source.writtenAs(wanted, packs());
    }

    /** Writes whole files or none, and uses up the dataset. Returns what the format cannot keep. */
    public List<String> write(Dataset dataset, NumberType wanted) throws IOException {
        return write(dataset.description(), dataset.modes(), wanted, () -> dataset);
    }

    /** Writes an array, and refuses what cannot be written before the array is made. */
    public List<String> write(Description source, ModeOrder modes, NumberType wanted, Whole whole) throws IOException {
        Description written = describe(source, wanted);
        if (raw != null) {
            // The numbers may have to be written twice, but can be encoded only once.
            List<Grid> grid = new ArrayList<>();
            return writeRaw(written, (array, file) -> {
                if (grid.isEmpty()) {
                    grid.add(encoded(whole.get(), written).grid());
                }
                array.write(new int[0], grid.getFirst(), file);
            });
        }
        if (suffix.equals(".mat")) {
            AtomicFile.check(path, MatWriter.bytes(written));
            Dataset dataset = encoded(whole.get(), written);
            AtomicFile.write(path, out -> MatWriter.write(new Dataset(written, modes, dataset.tensor()), out));
        } else {
            PngFrames.check(source, modes, path, suffix.isEmpty());
            writeFrames(whole);
        }
        Set<Meaning> seen = Meaning.in(suffix.equals(".mat") ? written : source);
        if (!suffix.equals(".mat") && source.coding().masked()) {
            seen.add(Meaning.NODATA);
        }
        return Meaning.lost("the output", seen, Set.of());
    }

    /** Writes an array that is not in memory, as {@link #describe} gives it. */
    public List<String> writeRaw(Description written, Numbers numbers) throws IOException {
        RawFormat format = Objects.requireNonNull(raw);
        RawOutput layout = format.writer().plan(written);
        try {
            writeRaw(format, layout, numbers);
        } catch (RawOutput.TooNarrow e) {
            writeRaw(format, layout.widened(), numbers);
        }
        return layout.warnings(written);
    }

    private void writeRaw(RawFormat format, RawOutput layout, Numbers numbers) throws IOException {
        List<Path> targets = format.names().stream().map(path::resolveSibling).toList(), stale = stale(format);
        AtomicFile.check(targets.getFirst(), layout.bytes());
        Map<Path, AtomicFile.Filler> files = new LinkedHashMap<>();
        files.put(targets.getFirst(), channel -> {
            ByteAccess file = ByteAccess.writer(channel);
            file.move(0, layout.prefix(), 0, layout.prefix().length);
            numbers.writeTo(layout.array(), layout.guarded(file));
            file.move(layout.bytes() - layout.padding(), new byte[layout.padding()], 0, layout.padding());
        });
        if (targets.size() > 1) {
            AtomicFile.check(targets.getLast(), 0);
            files.put(targets.getLast(), AtomicFile.streaming(out -> out.write(layout.header())));
        }
        AtomicFile.write(files, stale);
    }

    private void writeFrames(Whole whole) throws IOException {
        if (!suffix.isEmpty()) {
            AtomicFile.check(path, 0);
            PngFrames picture = new PngFrames(whole.get());
            AtomicFile.write(path, out -> picture.write(0, out));
            return;
        }
        AtomicFile.checkFolder(path);
        Dataset dataset = whole.get();
        PngFrames pictures = new PngFrames(dataset);
        Map<Path, AtomicFile.Filler> frames = new LinkedHashMap<>();
        for (int k = 0; k < dataset.tensor().slices(); k++) {
            int slice = k;
            frames.put(
                    path.resolve(String.format(Locale.ROOT, "frame%04d.png", k)),
                    AtomicFile.streaming(out -> pictures.write(slice, out)));
        }
        // Frames beyond the new last one would be read back as part of it.
        AtomicFile.writeInto(
                path,
                frames,
                existingFrames().stream()
                        .filter(old -> !frames.containsKey(old))
                        .toList());
    }

    /** Returns the frames that an earlier run left in the folder. */
    private List<Path> existingFrames() throws IOException {
        if (!Files.isDirectory(path)) {
            return List.of();
        }
        try (Stream<Path> listing = Files.list(path)) {
            return listing.filter(file -> file.getFileName().toString().matches("frame\\d{4,}\\.png"))
                    .toList();
        }
    }

    private List<Path> stale(RawFormat format) throws IOException {
        return format.stale(Folder.around(path)).stream()
                .map(path::resolveSibling)
                .toList();
    }

    private static Dataset encoded(Dataset dataset, Description written) {
        written.coding().encode(dataset.tensor(), dataset.description().coding().marker(), written.type());
        return dataset;
    }
}
