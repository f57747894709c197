package dev.starq.formats.numpy;

import dev.starq.formats.array.Raster;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.Folder;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.RawInput;
import dev.starq.formats.storage.RawOutput;
import dev.starq.formats.storage.Variable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads .npy and .npz files, and lays out the first. */
public final class NumpyFiles {
    private NumpyFiles() {}

    public static Optional<Contents> npy(Probe file) throws IOException {
        if (!Npy.matches(file.bytes())) {
            return Optional.empty();
        }
        RawInput raw = npy(file.folder(), file.name());
        return Optional.of(Contents.of(
                "NumPy .npy",
                List.of(file.path()),
                new Variable(raw.description(), raw.array().in(file.path()))));
    }

    public static RawInput npy(Folder folder, String name) throws IOException {
        Npy.Header header;
        try (InputStream in = folder.open(name)) {
            header = Npy.readHeader(in);
        }
        Raster raster = header.raster();
        raster.requireBytes(folder.size(name) - header.length(), "the file");
        return new RawInput(
                new Description("", raster.shape(), raster.type()),
                new RawArray(raster, header.length()),
                List.of(name));
    }

    public static Optional<Contents> npz(Probe file) throws IOException {
        if (!NpyZip.matches(file.bytes())) {
            return Optional.empty();
        }
        List<Variable> variables = new ArrayList<>();
        try (NpyZip zip = new NpyZip(file.path())) {
            for (String name : zip.names()) {
                try {
                    Raster raster = zip.describe(name);
                    variables.add(Variable.loaded(
                            new Description(name, raster.shape(), raster.type()),
                            target -> load(file.path(), name, target)));
                } catch (Npy.NotNumericException labelsOrObjects) {
                    // Such arrays often stand beside the data.
                }
            }
        }
        return Optional.of(Contents.of("NumPy .npz", file.path(), variables));
    }

    public static RawOutput plan(Description description) throws IOException {
        ByteArrayOutputStream header = new ByteArrayOutputStream();
        Raster raster = Npy.writeHeader(description.shape(), description.type(), header);
        return new RawOutput(raster, header.toByteArray(), 0, Set.of());
    }

    private static void load(Path file, String name, Variable.Target target) throws IOException {
        try (NpyZip zip = new NpyZip(file)) {
            zip.read(name, (raster, numbers) -> {
                raster.read(numbers, target.allocate());
                return raster;
            });
        }
    }
}
