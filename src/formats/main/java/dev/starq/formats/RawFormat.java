package dev.starq.formats;

import dev.starq.formats.envi.Envi;
import dev.starq.formats.envi.EnviWriter;
import dev.starq.formats.file.Folder;
import dev.starq.formats.netcdf.NetCdfWriter;
import dev.starq.formats.numpy.NumpyFiles;
import dev.starq.formats.storage.FormatWriter;
import dev.starq.formats.tiff.TiffWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * An output whose numbers are one plain run, in any file system.
 *
 * @param names of its files; the first takes the numbers
 * @param packs whether the format can say that numbers are packed
 */
public record RawFormat(FormatWriter writer, List<String> names, boolean packs) {
    /** Files in which GDAL keeps more about an image. They outrank what the image itself says. */
    private static final List<String> SIDECARS = List.of(".aux.xml", ".msk", ".ovr");

    /** Returns empty if a name tells another format. */
    public static Optional<RawFormat> of(String name) {
        int dot = name.lastIndexOf('.');
        String stem = name.substring(0, Math.max(0, dot));
        return Optional.ofNullable(
                switch (dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT)) {
                    case "npy" -> new RawFormat(NumpyFiles::plan, List.of(name), false);
                    case "hdr" -> new RawFormat(EnviWriter::plan, List.of(stem + ".img", name), false);
                    case "img", "dat", "raw", "bsq" ->
                        new RawFormat(EnviWriter::plan, List.of(name, stem + ".hdr"), false);
                    case "tif", "tiff" -> new RawFormat(TiffWriter::plan, List.of(name), false);
                    case "nc" -> new RawFormat(NetCdfWriter::plan, List.of(name), true);
                    default -> null;
                });
    }

    /** Returns the files of an earlier output that would misdescribe this one, and so must go with it. */
    public List<String> stale(Folder folder) throws IOException {
        List<String> stale =
                new ArrayList<>(names.size() > 1 ? Envi.stale(folder, names.getLast(), names.getFirst()) : List.of());
        for (String ending : SIDECARS) {
            if (folder.isFile(names.getFirst() + ending)) {
                stale.add(names.getFirst() + ending);
            }
        }
        // A world file would place a new picture that has no map of its own.
        String world = names.getFirst().replaceFirst("(?i)\\.tif$", ".tfw");
        if (!names.contains(world)
                && folder.isFile(names.getFirst())
                && folder.isFile(world)
                && !folder.isFile(names.getFirst() + "f")) {
            stale.add(world);
        }
        return stale;
    }
}
