package dev.starq.io.internal.format;

import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.Npy;
import dev.starq.io.internal.array.Raster;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.zip.GZIPInputStream;

/**
 * A .npy or ENVI array: a plain run of numbers in one file, so that any part can be read unless it is zipped.
 *
 * @param names of the files that make it; the last holds the numbers
 */
public record RawInput(Description description, Raster raster, long offset, boolean zipped, List<String> names) {

    /** Empty if the file is in another format. */
    public static Optional<RawInput> find(Folder folder, String name) throws IOException {
        byte[] start;
        try (InputStream in = folder.open(name)) {
            start = in.readNBytes(Mat5.HEADER);
        }
        Optional<RawInput> marked = marked(folder, name, start);
        return marked.isPresent() ? marked : Envi.ofData(folder, name);
    }

    /** Those that the file itself announces: a .npy array, or an ENVI header. */
    static Optional<RawInput> marked(Folder folder, String name, byte[] start) throws IOException {
        if (Npy.matches(start)) {
            return Optional.of(NumpyFiles.npy(folder, name));
        }
        boolean header = name.toLowerCase(Locale.ROOT).endsWith(".hdr") || EnviHeader.matches(start);
        return header ? Optional.of(Envi.ofHeader(folder, name)) : Optional.empty();
    }

    public String data() {
        return names.getLast();
    }

    Variable variable(Folder folder) {
        Limits.Source source = () -> zipped ? new GZIPInputStream(folder.open(data()), 1 << 16) : folder.open(data());
        return new Variable(description, target -> {
            Limits.requireInflatedBytes(raster, folder.size(data()), source, "the data file " + data());
            try (InputStream in = source.open()) {
                in.skipNBytes(offset);
                raster.read(in, target.allocate());
                // Reaching the end checks gzip's checksum.
                in.readNBytes(1);
            }
        });
    }
}
