package dev.starq.io.internal.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NpyZip;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.format.EnviHeader;
import dev.starq.io.internal.format.InputFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;

/** The content of a .starq file, which docs/format.md specifies. */
public final class Archive {

    /** Every later release must still open each earlier version. */
    public static final int VERSION = 1;

    private static final String MARK = "starq_version";

    private final Description description;
    private final int axis;
    private final Factors factors;
    private final MissingCells missing;
    private final Errors errors;

    Archive(Description description, int axis, Factors factors, MissingCells missing, Errors errors) {
        this.description = description;
        this.axis = axis;
        this.factors = factors;
        this.missing = missing;
        this.errors = errors;
    }

    /** Whether a file is meant to be an archive, by its name or its first entry. It may still be damaged. */
    public static boolean isArchive(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            String start = new String(in.readNBytes(64), ISO_8859_1);
            return file.toString().toLowerCase(Locale.ROOT).endsWith(".starq")
                    || (start.startsWith("PK") && start.contains(MARK));
        }
    }

    /** Reads and verifies the whole file. */
    public static Archive read(Path file, SegmentAllocator allocator) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            if (!NpyZip.matches(in.readNBytes(2))) {
                throw new FormatException("not a .starq archive: it does not start like a ZIP file");
            }
            try (NpyZip zip = new NpyZip(file)) {
                return read(new ZipReader(zip, allocator));
            }
        } catch (IOException e) {
            throw InputFile.naming(file, e);
        } catch (IllegalArgumentException e) {
            throw InputFile.naming(file, new FormatException("the archive is damaged: " + e.getMessage(), e));
        }
    }

    private static Archive read(ZipReader zip) throws IOException {
        if (!zip.has(MARK)) {
            throw new FormatException("not a .starq archive, or a damaged one: the array '" + MARK + "' is missing");
        }
        int version = zip.integers(MARK, 1, 1, Integer.MAX_VALUE)[0];
        if (version > VERSION) {
            throw new FormatException("the archive has format version " + version + ", and this starq reads up to "
                    + VERSION + "; upgrade starq");
        }
        for (String name : zip.text(ZipWriter.CONTENTS).split(" ", -1)) {
            if (!zip.has(name)) {
                throw new FormatException("the archive is damaged: the array '"
                        + (name.isEmpty() ? ZipWriter.CONTENTS : name) + "' is missing");
            }
        }
        int[] sizes = zip.integers("shape", zip.shape("shape").size(0), 1, Integer.MAX_VALUE);
        Shape shape = Shape.claimed(Arrays.stream(sizes).asLongStream().toArray());
        NumberType type = NumberType.valueOf(zip.text("dtype").toUpperCase(Locale.ROOT));
        Description description = new Description(zip.text("name"), shape, type, EnviHeader.parse(zip.text("envi")));
        int axis = zip.integers("axis", 1, 0, Shape.MAX_AXES)[0];
        Shape folded = Grid.folded(shape, axis);
        int p = zip.integers("p", 1, 1, folded.size(2))[0];
        Limits.requireHeap("a transform of " + p + " slices", 8.0 * p);
        Frame frame =
                new Frame(zip.text("transform"), folded.size(0), folded.size(1), folded.size(2), p, type.isComplex());
        double[] errors = zip.numbers("errors", 3);
        return new Archive(
                description,
                axis,
                Factors.read(frame, zip),
                MissingCells.read(zip, description),
                new Errors(errors[0], errors[1], errors[2]));
    }

    /** Leaves the stream open. */
    public void write(OutputStream out) throws IOException {
        ZipWriter zip = new ZipWriter(out);
        zip.numbers(MARK, NumberType.INT32, VERSION);
        zip.numbers(
                "shape",
                NumberType.INT64,
                description.shape().sizes().stream().mapToDouble(size -> size).toArray());
        zip.numbers("axis", NumberType.INT32, axis);
        zip.text("dtype", description.type().toString());
        zip.text("transform", factors.frame().transform());
        zip.numbers("p", NumberType.INT32, factors.frame().p());
        zip.numbers("errors", NumberType.FLOAT64, errors.relative(), errors.truncation(), errors.projection());
        if (!description.name().isEmpty()) {
            zip.text("name", description.name());
        }
        if (!description.envi().isEmpty()) {
            zip.text("envi", EnviHeader.format(description.envi()));
        }
        factors.write(zip);
        missing.write(zip);
        zip.complete();
    }

    Description description() {
        return description;
    }

    int axis() {
        return axis;
    }

    Factors factors() {
        return factors;
    }

    MissingCells missing() {
        return missing;
    }

    Errors errors() {
        return errors;
    }
}
