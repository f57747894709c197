package dev.starq.formats.netcdf;

import static java.nio.ByteOrder.BIG_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Companion;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.FileBytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The coding and the metadata of an array as a small NetCDF file of version 5, which an archive carries. docs/format.md specifies it. */
public final class MetadataFile {

    /** The variables whose attributes hold what is no companion. */
    private static final String ARRAY = "starq_array",
            TIFF = "starq_tiff",
            FIELDS = "starq_fields",
            CODING = "starq_coding";

    private MetadataFile() {}

    public static byte[] write(Description description) {
        Metadata metadata = description.metadata();
        Coding coding = description.coding();
        Map<String, Attribute> fields = new LinkedHashMap<>(), own = new LinkedHashMap<>();
        metadata.fields().forEach((key, value) -> fields.put(key, Attribute.of(value)));
        own.put("axes", Attribute.of(metadata.axes().name()));
        own.put(
                "dimensions",
                Attribute.of(String.join("\n", metadata.annotations().dimensions())));
        own.put(
                "numbers",
                Attribute.of(
                        NumberType.FLOAT64,
                        coding.nodata(),
                        coding.nearly() ? 1 : 0,
                        coding.least(),
                        coding.most(),
                        coding.scale(),
                        coding.offset(),
                        coding.masked() ? 1 : 0));
        own.put("others", new Attribute(NumberType.FLOAT64, coding.others(), ""));
        List<Companion> variables = new ArrayList<>();
        for (Companion companion : metadata.annotations().companions()) {
            variables.add(new Companion(
                    companion.name(),
                    companion.dimensions(),
                    companion.shape(),
                    HeaderWriter.storable(Header.WIDE, companion.type()),
                    companion.values(),
                    companion.attributes()));
        }
        variables.addAll(List.of(
                Companion.scalar(ARRAY, metadata.annotations().attributes()),
                Companion.scalar(TIFF, metadata.tiffTags()),
                Companion.scalar(FIELDS, fields),
                Companion.scalar(CODING, own)));
        return HeaderWriter.bytes(Header.WIDE, metadata.annotations().globals(), variables);
    }

    /** Returns a description with the coding and the metadata of such a file. */
    public static Description read(byte[] bytes, Description bare) throws IOException {
        try {
            FileBytes file = FileBytes.of(bytes);
            Header header = Header.read(file);
            Map<String, Attribute> array = take(header, ARRAY), tags = take(header, TIFF), own = take(header, CODING);
            Map<String, String> fields = new LinkedHashMap<>();
            take(header, FIELDS).forEach((key, value) -> fields.put(key, value.text()));
            List<Companion> companions = new ArrayList<>();
            for (Header.Item item : header.items.values()) {
                NumberType type = Objects.requireNonNullElse(item.type(), NumberType.INT8);
                companions.add(new Companion(
                        item.name(),
                        item.dimensions(),
                        item.shape(),
                        type,
                        type.decode(file.read(item.start(), item.shape().count() * type.bytes(), BIG_ENDIAN)),
                        item.attributes()));
            }
            double[] n = Attribute.numbers(own, "numbers");
            Coding coding = new Coding(
                            n[0],
                            Arrays.stream(Attribute.numbers(own, "others"))
                                    .boxed()
                                    .toList(),
                            n[1] != 0,
                            n[2],
                            n[3],
                            1,
                            0,
                            n[6] != 0)
                    .withPacking(n[4], n[5]);
            Annotations annotations = new Annotations(
                    Attribute.text(own, "dimensions").lines().toList(), array, header.globals, companions);
            return bare.with(coding)
                    .with(new Metadata(Metadata.Axes.valueOf(Attribute.text(own, "axes")), fields, tags, annotations));
        } catch (IndexOutOfBoundsException e) {
            throw new BadFileException("the metadata is damaged", e);
        }
    }

    private static Map<String, Attribute> take(Header header, String name) throws BadFileException {
        Header.Item item = header.items.remove(name);
        if (item == null) {
            throw new BadFileException("the metadata lacks " + name);
        }
        return item.attributes();
    }
}
