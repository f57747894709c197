package dev.starq.formats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.formats.array.Raster;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.envi.Envi;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Folder;
import dev.starq.formats.hdf5.Hdf5;
import dev.starq.formats.image.Images;
import dev.starq.formats.matlab.MatFiles;
import dev.starq.formats.netcdf.NetCdf;
import dev.starq.formats.nifti.Nifti;
import dev.starq.formats.numpy.Npy;
import dev.starq.formats.numpy.NumpyFiles;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.FormatReader;
import dev.starq.formats.storage.Probe;
import dev.starq.formats.storage.RawArray;
import dev.starq.formats.storage.RawInput;
import dev.starq.formats.storage.Variable;
import dev.starq.formats.tiff.Tiff;
import dev.starq.formats.video.Video;
import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A file of arrays in any known format, which its first bytes tell. Opening it reads the headers only. */
public final class InputFile {
    /** Long marks come first, then names. Raw data may start with any bytes, so a header beside it outranks a short mark. */
    private static final List<FormatReader> READERS = List.of(
            NumpyFiles::npy,
            Nifti::open,
            Envi::ofHeader,
            MatFiles::marked,
            Hdf5::open,
            NetCdf::open,
            Tiff::open,
            Images::open,
            Video::named,
            MatFiles::unmarked,
            Envi::ofData,
            NumpyFiles::npz,
            ForeignFormats::refuse,
            Video::marked);

    /** A listing in a message ends after so many arrays. */
    private static final int MAX_LISTED = 40;

    private final Path path;
    private final Contents contents;

    private InputFile(Path path, Contents contents) {
        this.path = path;
        this.contents = contents;
    }

    public static InputFile open(Path path) throws IOException {
        return open(path, false);
    }

    /** Opens a file. With {@code colour}, a video keeps its colours. */
    public static InputFile open(Path path, boolean colour) throws IOException {
        return new InputFile(path, OpenVariable.guarded(path, () -> detect(path, colour)));
    }

    /** Opens a file without a header, which must hold exactly these numbers after an offset. */
    public static InputFile raw(Path path, RawArray array) throws IOException {
        Raster raster = array.raster();
        long bytes = Files.size(path) - array.offset();
        if (bytes != raster.bytes()) {
            throw new BadFileException(path + ": " + raster.shape() + " " + raster.type() + " takes " + raster.bytes()
                    + " bytes, but the file has " + bytes + (array.offset() > 0 ? " after the offset" : ""));
        }
        return new InputFile(
                path,
                Contents.of(
                        "raw",
                        List.of(path),
                        new Variable(new Description("", raster.shape(), raster.type()), array.in(path))));
    }

    /** Returns a .npy or ENVI array in any file system; empty if the file is in another format, zipped, or has gaps. */
    public static Optional<RawInput> findRaw(Folder folder, String name) throws IOException {
        String start;
        try (InputStream in = folder.open(name)) {
            start = Probe.start(in);
        }
        return Npy.matches(start.getBytes(ISO_8859_1))
                ? Optional.of(NumpyFiles.npy(folder, name))
                : Envi.findRaw(folder, name, start);
    }

    private static Contents detect(Path path, boolean colour) throws IOException {
        if (Files.isDirectory(path)) {
            ForeignFormats.refuseFolder(path);
            return Images.inFolder(path);
        }
        Probe probe = Probe.of(path, colour);
        if (probe.start().isEmpty()) {
            throw new BadFileException("the file is empty");
        }
        for (FormatReader reader : READERS) {
            Optional<Contents> contents = reader.open(probe);
            if (contents.isPresent()) {
                return contents.get();
            }
        }
        throw new BadFileException(
                "the format is unknown; starq reads .npy, .npz, MAT, HDF5, NetCDF, TIFF, ENVI (with its .hdr beside it), NIfTI, images and video, and raw numbers with --shape and --raw-type");
    }

    public Contents contents() {
        return contents;
    }

    /** Returns the only array among those with the most axes, counting up to three. It is read if none is named. */
    public Optional<Contents.Entry> choice() {
        List<Contents.Entry> found = candidates().size() > 1
                ? candidates().stream().filter(entry -> !entry.secondary()).toList()
                : candidates();
        return found.size() == 1 ? Optional.of(found.getFirst()) : Optional.empty();
    }

    private List<Contents.Entry> candidates() {
        int most = Math.min(
                3,
                contents.entries().stream()
                        .mapToInt(entry -> entry.shape().extent())
                        .max()
                        .orElse(0));
        return contents.entries().stream()
                .filter(entry -> entry.shape().extent() >= most)
                .toList();
    }

    /** Opens the array of a name, or for null the {@link #choice}. */
    public OpenVariable select(@Nullable String name) throws IOException {
        return OpenVariable.guarded(path, () -> {
            Variable variable = (name == null ? only() : named(name.replaceFirst("^/", "")))
                    .opener()
                    .open();
            if (variable.description().shape().count() == 0) {
                throw new BadFileException("the array " + variable.description() + " is empty");
            }
            List<String> warnings = new ArrayList<>(variable.warnings());
            if (name == null && !contents.unread().isEmpty()) {
                warnings.add("took " + variable.description() + ", but the file also holds what cannot be read: "
                        + unread());
            }
            if (name == null && candidates().size() > 1) {
                warnings.add("took " + variable.description() + "; --var picks among "
                        + some(candidates().stream().map(Contents.Entry::name).toList()));
            }
            return new OpenVariable(
                    path, contents.files(), new Variable(variable.description(), variable.source(), warnings));
        });
    }

    /** Reads a whole variable in double precision, folded for the axis to transform. */
    public Dataset read(@Nullable String name, int axis, SegmentAllocator allocator) throws IOException {
        return select(name).read(axis, allocator);
    }

    private Contents.Entry only() throws BadFileException {
        if (contents.entries().isEmpty()) {
            throw new BadFileException(
                    "it holds no dense array of numbers" + (contents.unread().isEmpty() ? "" : ", but " + unread()));
        }
        return choice().orElseThrow(
                        () -> new BadFileException("it holds several arrays; pick one with --var: " + listing()));
    }

    private Contents.Entry named(String name) throws BadFileException {
        if (contents.unread().containsKey(name)) {
            throw new BadFileException(
                    "'" + name + "' cannot be read: " + contents.unread().get(name));
        }
        return contents.entries().stream()
                .filter(entry -> entry.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new BadFileException("it has no array of numbers named '" + name + "', but "
                        + (contents.entries().isEmpty() ? "none at all" : listing())));
    }

    private String listing() {
        return some(contents.entries().stream().map(Contents.Entry::toString).toList());
    }

    private String unread() {
        return some(contents.unread().entrySet().stream()
                .map(item -> item.getKey() + " (" + item.getValue() + ")")
                .toList());
    }

    private static String some(List<String> items) {
        return String.join(", ", items.subList(0, Math.min(MAX_LISTED, items.size())))
                + (items.size() > MAX_LISTED ? " and " + (items.size() - MAX_LISTED) + " more" : "");
    }
}
