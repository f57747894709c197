package dev.starq.io.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.io.array.AtomicFile;
import dev.starq.io.array.Dataset;
import dev.starq.io.array.Description;
import dev.starq.io.array.FormatException;
import dev.starq.io.array.Grid;
import dev.starq.io.array.Limits;
import dev.starq.io.array.NpyZip;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Shape;
import dev.starq.io.format.EnviHeader;
import dev.starq.io.format.InputFile;
import java.io.IOException;
import java.io.InputStream;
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

    /** Replaces the file, whole or not at all. */
    public void write(Path file) throws IOException {
        AtomicFile.write(file, out -> {
            ZipWriter zip = new ZipWriter(out);
            zip.numbers(MARK, NumberType.INT32, VERSION);
            zip.numbers(
                    "shape",
                    NumberType.INT64,
                    description.shape().sizes().stream()
                            .mapToDouble(size -> size)
                            .toArray());
            zip.numbers("axis", NumberType.INT32, axis);
            zip.text("dtype", description.type().toString());
            zip.text("transform", frame().transform());
            zip.numbers("p", NumberType.INT32, frame().p());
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
        });
    }

    /** The frontal slices {@code from} up to {@code to}. Some slices of a folded array come as three axes. */
    public Dataset restore(int from, int to, SegmentAllocator allocator, Execution execution) throws IOException {
        Frame frame = frame();
        if (from < 0 || to <= from || to > frame.n3()) {
            throw new IllegalArgumentException(
                    "the slices must lie within 0:" + frame.n3() + " and not be empty, but are " + from + ":" + to);
        }
        Limits.requireMemory(
                "the restored tensor", (frame.complex() ? 16.0 : 8.0) * frame.n1() * frame.n2() * (to - from));
        Tensor slices = factors.restore(from, to, allocator, execution);
        missing.restore(slices, from);
        if (to - from == frame.n3()) {
            return new Dataset(description, axis, slices);
        }
        if (description.shape().size(axis) == frame.n3()) {
            return new Dataset(description.cut(axis, from, to), axis, slices);
        }
        Shape shape = Shape.of(frame.n1(), frame.n2(), to - from);
        return new Dataset(new Description(description.name(), shape, description.type()), Grid.DEFAULT_AXIS, slices);
    }

    public Description description() {
        return description;
    }

    public int axis() {
        return axis;
    }

    public Frame frame() {
        return factors.frame();
    }

    public int[] multirank() {
        return factors.multirank();
    }

    /** float64, float32 or quantised. */
    public String precision() {
        return factors.precision();
    }

    public long missingCells() {
        return missing.count();
    }

    public Errors errors() {
        return errors;
    }
}
