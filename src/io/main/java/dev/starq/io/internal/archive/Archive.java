package dev.starq.io.internal.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.starq.codec.DamagedStreamException;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.numpy.NpyZip;
import dev.starq.io.internal.cells.Normalisation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The content of a .starq file, which docs/format.md specifies.
 *
 * @param normalisation null if the body stands for the source itself
 */
public record Archive(
        Description description,
        ModeOrder modes,
        Body body,
        MissingCells missing,
        @Nullable Normalisation normalisation,
        Errors errors) {

    /** The newest version. Every later release must still open each earlier one. */
    public static final int VERSION = 4;

    /** The first version with the wavelet codec, and the first whose rows and columns pass over axes of size 1. */
    private static final int WAVELET_VERSION = 3, SKIPPING_VERSION = 4;

    private static final String MARK = "starq_version", CENTRES = "centres", SCALES = "scales";

    /** Returns whether a file is meant to be an archive, by its name or its first entry. It may still be damaged. */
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
                throw new BadFileException("not a .starq archive: it does not start like a ZIP file");
            }
            try (NpyZip zip = new NpyZip(file)) {
                return read(new ZipReader(zip, allocator));
            }
        } catch (IOException e) {
            throw BadFileException.naming(file, e);
        } catch (IllegalArgumentException | DamagedStreamException e) {
            throw BadFileException.naming(file, new BadFileException("the archive is damaged: " + e.getMessage(), e));
        }
    }

    private static Archive read(ZipReader zip) throws IOException {
        if (!zip.has(MARK)) {
            throw new BadFileException("not a .starq archive, or a damaged one: the array '" + MARK + "' is missing");
        }
        int version = zip.integers(MARK, 1, 1, Integer.MAX_VALUE)[0];
        if (version > VERSION) {
            throw new BadFileException("the archive has format version " + version + ", and this starq reads up to "
                    + VERSION + "; upgrade starq");
        }
        BiFunction<Shape, Integer, ModeOrder> folding =
                version >= SKIPPING_VERSION ? ModeOrder::of : (_, axis) -> ModeOrder.leading(axis);
        if (version == WAVELET_VERSION || (version > WAVELET_VERSION && !zip.has(ZipWriter.CONTENTS))) {
            return WaveletEntry.read(zip, folding);
        }
        zip.requireAll(zip.text(ZipWriter.CONTENTS));
        Description description = StoredDescription.read(zip);
        ModeOrder modes = folding.apply(description.shape(), zip.integers("axis", 1, 0, Shape.MAX_AXES)[0]);
        ArchiveSizes sizes = ArchiveSizes.read(
                zip, modes.folded(description.shape()), description.type().isComplex());
        return completed(zip, description, modes, StoredFactors.read(sizes, zip), Errors.read(zip));
    }

    /** Reads the entries that both codecs share. */
    static Archive completed(ZipReader zip, Description description, ModeOrder modes, Body body, Errors errors)
            throws IOException {
        int n3 = modes.folded(description.shape()).size(2);
        Normalisation normalisation = zip.has(SCALES)
                ? new Normalisation(
                        zip.numbers(
                                CENTRES,
                                Math.clamp((long) n3 * description.type().parts(), 0, Integer.MAX_VALUE)),
                        zip.numbers(SCALES, n3))
                : null;
        return new Archive(
                description,
                modes,
                body,
                MissingCells.read(zip, description.shape().count()),
                normalisation,
                errors);
    }

    /** Leaves the stream open. */
    public void write(OutputStream out) throws IOException {
        ZipWriter zip = new ZipWriter(out);
        switch (body) {
            case StoredFactors factors -> {
                zip.numbers(MARK, NumberType.INT32, atLeast(version(factors)));
                StoredDescription.write(description, zip);
                zip.numbers("axis", NumberType.INT32, modes.axis());
                factors.sizes().write(zip);
                errors.write(zip);
                writeNormalisation(zip);
                factors.write(zip);
                missing.write(zip);
                zip.contents();
            }
            case StoredTiles tiles -> {
                zip.numbers(MARK, NumberType.UINT8, atLeast(WAVELET_VERSION));
                StoredDescription.writeOptional(description, zip);
                writeNormalisation(zip);
                missing.write(zip);
                WaveletEntry.write(this, tiles, zip);
            }
        }
        zip.complete();
    }

    /** Returns the sizes of the tensor. */
    public Shape folded() {
        return modes.folded(description.shape());
    }

    /** Raises a version if its readers would fold the array another way. */
    private int atLeast(int version) {
        return modes.equals(ModeOrder.leading(modes.axis())) ? version : SKIPPING_VERSION;
    }

    private void writeNormalisation(ZipWriter zip) throws IOException {
        if (normalisation != null) {
            zip.numbers(CENTRES, NumberType.FLOAT64, normalisation.centres());
            zip.numbers(SCALES, NumberType.FLOAT64, normalisation.scales());
        }
    }

    /** Returns the lowest version whose readers restore the right values, in the source's type too. They skip arrays that they do not know. */
    private int version(StoredFactors factors) {
        boolean fitsItsType = !description.coding().isPacked()
                && (description.type().hasNan() || missing.nan().memory().byteSize() == 0);
        return normalisation == null
                        && fitsItsType
                        && factors.sizes().axes().size() == 1
                        && factors.sizes().p() <= factors.sizes().n3()
                ? 1
                : 2;
    }
}
