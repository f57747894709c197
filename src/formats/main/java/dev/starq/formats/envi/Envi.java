package dev.starq.formats.envi;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Folder;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.GdalSidecar;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.RawInput;
import dev.starq.formats.storage.Variable;
import dev.starq.formats.tiff.Tiff;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/** An ENVI image: a text header beside a file of raw numbers. The axes are lines, samples and bands. */
public final class Envi {
    private static final List<String> DATA_SUFFIXES = Stream.of(
                    "", ".img", ".raw", ".dat", ".bsq", ".bil", ".bip", ".bin", ".sli")
            .flatMap(suffix -> Stream.of(suffix, suffix + ".gz"))
            .toList();

    private static final List<String> TIFF_SUFFIXES = List.of(".tif", ".tiff", "");

    private Envi() {}

    public static Optional<Contents> ofHeader(Probe file) throws IOException {
        if (!isHeader(file.name(), file.start())) {
            return Optional.empty();
        }
        EnviLayout layout = EnviLayout.read(file.folder(), file.name());
        return Optional.of(
                open(layout, file.path(), file.path().resolveSibling(dataOf(file.folder(), file.name(), layout))));
    }

    /** Returns empty if no header lies beside the file. */
    public static Optional<Contents> ofData(Probe file) throws IOException {
        Optional<String> header = file.endsWith("npz") ? Optional.empty() : headerOf(file.folder(), file.name());
        return header.isEmpty()
                ? Optional.empty()
                : Optional.of(open(
                        EnviLayout.read(file.folder(), header.get()),
                        file.path().resolveSibling(header.get()),
                        file.path()));
    }

    /** Returns empty if the file is no ENVI image, or not one plain run of numbers. */
    public static Optional<RawInput> findRaw(Folder folder, String name, String start) throws IOException {
        Optional<String> header = isHeader(name, start) ? Optional.of(name) : headerOf(folder, name);
        if (header.isEmpty()) {
            return Optional.empty();
        }
        EnviLayout layout = EnviLayout.read(folder, header.get());
        String data = header.get().equals(name) ? dataOf(folder, name, layout) : name;
        if (layout.isTiff() || layout.isZipped(data) || layout.hasGaps()) {
            return Optional.empty();
        }
        RawArray array = layout.array();
        array.raster().requireBytes(folder.size(data) - array.offset(), "the data file " + data);
        GdalSidecar sidecar = GdalSidecar.read(folder, data, layout.description());
        return sidecar.codings().isEmpty()
                ? Optional.of(new RawInput(sidecar.description(), array, List.of(header.get(), data)))
                : Optional.empty();
    }

    /** Returns the files of an earlier image that readers would take in place of a new header or data file. */
    public static List<String> stale(Folder folder, String header, String data) throws IOException {
        List<String> stale = new ArrayList<>();
        if (!header.equals(data + ".hdr") && folder.isFile(data + ".hdr")) {
            stale.add(data + ".hdr");
        }
        boolean replacing = folder.isFile(header);
        for (String other : DATA_SUFFIXES.stream()
                .map(suffix -> stem(header) + suffix)
                .takeWhile(name -> !name.equalsIgnoreCase(data))
                .toList()) {
            if (folder.isFile(other)) {
                // Only the data of the header that is replaced may go with it.
                if (!replacing || headerOf(folder, other).filter(header::equals).isEmpty()) {
                    throw new IOException("cannot write " + header + ": readers would take " + other
                            + " for its data, instead of " + data + "; move that file away");
                }
                stale.add(other);
                replacing = false;
            }
        }
        return stale;
    }

    private static Contents open(EnviLayout layout, Path header, Path data) throws IOException {
        if (layout.isTiff()) {
            Contents tiff = Tiff.open(Probe.of(data, false))
                    .orElseThrow(() ->
                            new BadFileException("its file type is TIFF, but " + data.getFileName() + " is none"));
            Variable image = tiff.entries().getFirst().opener().open();
            return Contents.of(
                    "ENVI with TIFF",
                    Stream.concat(Stream.of(header), tiff.files().stream()).toList(),
                    new Variable(layout.over(image.description()), image.source(), image.warnings()));
        }
        String name = String.valueOf(data.getFileName());
        RawArray array = layout.array();
        Variable.Source source;
        if (layout.isZipped(name)) {
            if (layout.hasGaps()) {
                throw new BadFileException("frame offsets in a gzipped data file are not read; unzip it");
            }
            source = array.inGzip(data);
        } else {
            array.raster().requireBytes(Files.size(data) - array.offset(), "the data file " + name);
            source = layout.hasGaps() ? layout.frames(data) : array.in(data);
        }
        return Contents.of(
                "ENVI", List.of(header, data), GdalSidecar.apply(data, new Variable(layout.description(), source)));
    }

    private static boolean isHeader(String name, String start) {
        return name.toLowerCase(Locale.ROOT).endsWith(".hdr") || EnviHeader.matches(start);
    }

    private static Optional<String> headerOf(Folder folder, String data) throws IOException {
        String name = data.replaceFirst("(?i)\\.gz$", "");
        return sibling(folder, data, List.of(name + ".hdr", stem(name) + ".hdr"));
    }

    private static String dataOf(Folder folder, String header, EnviLayout layout) throws IOException {
        List<String> suffixes = layout.isTiff()
                ? Stream.concat(TIFF_SUFFIXES.stream(), DATA_SUFFIXES.stream()).toList()
                : DATA_SUFFIXES;
        return sibling(
                        folder,
                        header,
                        suffixes.stream().map(suffix -> stem(header) + suffix).toList())
                .orElseThrow(
                        () -> new BadFileException(
                                "no data file lies beside the header: looked for " + stem(header)
                                        + " alone and with .img, .raw, .dat, .bsq, .bil, .bip, .bin or .sli; name the data file instead"));
    }

    private static String stem(String name) {
        return name.replaceFirst("\\.[^.]*$", "");
    }

    /** Returns the first of some names that exists beside a file, in any letter case. */
    private static Optional<String> sibling(Folder folder, String file, List<String> names) throws IOException {
        for (String name : names) {
            if (!name.equals(file) && folder.isFile(name)) {
                return Optional.of(name);
            }
        }
        for (String name : new TreeSet<>(folder.names())) {
            if (!name.equals(file) && names.stream().anyMatch(name::equalsIgnoreCase) && folder.isFile(name)) {
                return Optional.of(name);
            }
        }
        return Optional.empty();
    }
}
