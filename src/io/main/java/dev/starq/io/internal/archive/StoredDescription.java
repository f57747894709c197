package dev.starq.io.internal.archive;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.envi.EnviHeader;
import dev.starq.formats.netcdf.MetadataFile;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;

/** The entries of an archive that describe its source. */
final class StoredDescription {

    private static final String METADATA = "metadata";

    private StoredDescription() {}

    static Description read(ZipReader zip) throws IOException {
        int[] sizes = zip.integers("shape", zip.shape("shape").size(0), 1, Integer.MAX_VALUE);
        return read(zip, Shape.claimed(Arrays.stream(sizes).asLongStream().toArray()), zip.text("dtype"));
    }

    /** Reads the optional entries. */
    static Description read(ZipReader zip, Shape shape, String dtype) throws IOException {
        NumberType type = NumberType.valueOf(dtype.toUpperCase(Locale.ROOT));
        Description description = new Description(zip.text("name"), shape, type, EnviHeader.parse(zip.text("envi")));
        return zip.has(METADATA)
                ? MetadataFile.read(zip.smallBytes(METADATA, zip.shape(METADATA).size(0)), description)
                : description;
    }

    static void write(Description description, ZipWriter zip) throws IOException {
        zip.numbers(
                "shape",
                NumberType.INT64,
                description.shape().sizes().stream().mapToDouble(size -> size).toArray());
        zip.text("dtype", description.type().toString());
        writeOptional(description, zip);
    }

    static void writeOptional(Description description, ZipWriter zip) throws IOException {
        if (!description.name().isEmpty()) {
            zip.text("name", description.name());
        }
        Map<String, String> envi = description.envi();
        if (Double.isInfinite(description.coding().marker())) {
            // Readers of version 1 know only Java's spelling.
            envi.put(
                    Description.IGNORE_VALUE,
                    Double.toString(description.coding().marker()));
        }
        if (!envi.isEmpty()) {
            zip.text("envi", EnviHeader.format(envi));
        }
        if (!description.coding().isSimple()
                || !description
                        .metadata()
                        .equals(Metadata.of(
                                Metadata.Axes.BANDS, description.metadata().fields()))) {
            byte[] bytes = MetadataFile.write(description);
            zip.bytes(METADATA, Shape.of(bytes.length), MemorySegment.ofArray(bytes));
        }
    }
}
