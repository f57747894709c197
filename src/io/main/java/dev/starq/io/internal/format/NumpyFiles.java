package dev.starq.io.internal.format;

import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Npy;
import dev.starq.io.internal.array.NpyZip;
import dev.starq.io.internal.array.Raster;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Lists the arrays of .npy and .npz files. */
final class NumpyFiles {

    private NumpyFiles() {}

    static RawInput npy(Folder folder, String name) throws IOException {
        Npy.Header header;
        try (InputStream in = folder.open(name)) {
            header = Npy.readHeader(in);
        }
        Raster raster = header.raster();
        raster.requireBytes(folder.size(name) - header.length(), "the file");
        return new RawInput(
                new Description("", raster.shape(), raster.type()), raster, header.length(), false, List.of(name));
    }

    static List<Variable> npz(Path file) throws IOException {
        List<Variable> variables = new ArrayList<>();
        try (NpyZip zip = new NpyZip(file)) {
            for (String name : zip.names()) {
                try {
                    Raster raster = zip.describe(name);
                    variables.add(new Variable(
                            new Description(name, raster.shape(), raster.type()), target -> load(file, name, target)));
                } catch (Npy.NotNumericException labelsOrObjects) {
                    // Such arrays often stand beside the data.
                }
            }
        }
        return variables;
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
