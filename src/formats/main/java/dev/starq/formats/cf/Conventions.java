package dev.starq.formats.cf;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Translates between the attributes that mark missing cells and packing, and a {@link Coding}. It follows the netCDF4 module of Python. */
public final class Conventions {

    public static final String FILL = "_FillValue", UNSIGNED = "_Unsigned";
    private static final String MISSING = "missing_value",
            RANGE = "valid_range",
            LEAST = "valid_min",
            MOST = "valid_max",
            SCALE = "scale_factor",
            OFFSET = "add_offset";

    /** What NetCDF writes where the user wrote nothing. */
    private static final Map<NumberType, Double> DEFAULT_FILL = Map.of(
            NumberType.INT8,
            -127.0,
            NumberType.UINT8,
            255.0,
            NumberType.INT16,
            -32767.0,
            NumberType.UINT16,
            65535.0,
            NumberType.INT32,
            -2147483647.0,
            NumberType.UINT32,
            4294967295.0,
            NumberType.INT64,
            -0x1p63,
            NumberType.UINT64,
            0x1p64,
            NumberType.FLOAT32,
            0x1.ep122,
            NumberType.FLOAT64,
            0x1.ep122);

    private Conventions() {}

    /** Bytes have a default fill only if they were {@code prefilled} by the library. */
    public static Variable ofNetCdf(Field field, boolean prefilled) throws IOException {
        Map<String, Attribute> attributes = field.attributes();
        boolean unsigned = Attribute.text(attributes, UNSIGNED).equalsIgnoreCase("true")
                && field.type().code().startsWith("i");
        NumberType type =
                unsigned ? NumberType.ofCode("u" + field.type().bytes()).orElseThrow() : field.type();
        Coding coding = missing(field, type);
        if (!attributes.containsKey(FILL) && !unsigned && (prefilled || type.bytes() > 1)) {
            coding = coding.withNodata(DEFAULT_FILL.getOrDefault(type, Double.NaN), type, false);
        }
        return variable(
                field,
                type,
                coding.withPacking(number(attributes, SCALE, 1), number(attributes, OFFSET, 0)),
                attributes,
                List.of());
    }

    /**
     * Programs differ in what packing means in plain HDF5, so like h5py this leaves the numbers as they are.
     *
     * @param unwritten what stands in chunks that were never written, or NaN
     */
    public static Variable ofHdf5(Field field, double unwritten) throws IOException {
        Map<String, Attribute> attributes = new LinkedHashMap<>();
        field.attributes()
                .forEach((name, value) ->
                        attributes.put(name.equals(SCALE) || name.equals(OFFSET) ? "source_" + name : name, value));
        boolean packed = number(field.attributes(), SCALE, 1) != 1 || number(field.attributes(), OFFSET, 0) != 0;
        return variable(
                field,
                field.type(),
                missing(field, field.type()).withNodata(unwritten, field.type(), false),
                attributes,
                packed
                        ? List.of("scale_factor and add_offset are not applied, since the file is not NetCDF")
                        : List.of());
    }

    /** Returns the attributes of a source, with those of its coding written anew for numbers of a type. */
    public static Map<String, Attribute> attributes(Map<String, Attribute> source, Coding coding, NumberType type) {
        Map<String, Attribute> attributes = new LinkedHashMap<>(source);
        attributes.keySet().removeAll(List.of(FILL, MISSING, RANGE, LEAST, MOST, SCALE, OFFSET, UNSIGNED));
        if (!Double.isNaN(coding.nodata()) || type.hasNan()) {
            attributes.put(FILL, Attribute.of(type, coding.nodata()));
            if (source.containsKey(MISSING)) {
                attributes.put(MISSING, Attribute.of(type, coding.nodata()));
            }
        }
        if (source.containsKey(RANGE) && Double.isFinite(coding.least() + coding.most())) {
            attributes.put(RANGE, Attribute.of(type, coding.least(), coding.most()));
        } else {
            if (Double.isFinite(coding.least())) {
                attributes.put(LEAST, Attribute.of(type, coding.least()));
            }
            if (Double.isFinite(coding.most())) {
                attributes.put(MOST, Attribute.of(type, coding.most()));
            }
        }
        if (coding.isPacked()) {
            // Their type is that of the unpacked numbers, so the source's own are kept.
            attributes.put(SCALE, source.getOrDefault(SCALE, Attribute.of(packingType(source), coding.scale())));
            attributes.put(OFFSET, source.getOrDefault(OFFSET, Attribute.of(packingType(source), coding.offset())));
        }
        return attributes;
    }

    private static NumberType packingType(Map<String, Attribute> source) {
        Attribute given = source.getOrDefault(SCALE, source.get(OFFSET));
        return given != null && given.type() == NumberType.FLOAT32 ? NumberType.FLOAT32 : NumberType.FLOAT64;
    }

    private static Variable variable(
            Field field, NumberType type, Coding coding, Map<String, Attribute> attributes, List<String> warnings)
            throws IOException {
        Metadata metadata = new Metadata(
                Metadata.Axes.BANDS,
                Map.of(),
                Map.of(),
                new Annotations(field.dimensions(), attributes, Map.of(), List.of()));
        return new Variable(
                new Description(field.name(), field.shape(), type, coding, metadata),
                field.numbers().as(type),
                warnings);
    }

    private static Coding missing(Field field, NumberType type) {
        Coding coding = Coding.PLAIN;
        if (type.isComplex() || type == NumberType.BOOL) {
            return coding;
        }
        for (String name : List.of(FILL, MISSING)) {
            for (double mark : stored(field, name, type)) {
                coding = coding.withNodata(mark, type, false);
            }
        }
        double[] range = bounds(field, RANGE, type),
                least = bounds(field, LEAST, type),
                most = bounds(field, MOST, type);
        double low = range.length == 2 ? range[0] : least.length == 1 ? least[0] : Double.NEGATIVE_INFINITY;
        double high = range.length == 2 ? range[1] : most.length == 1 ? most[0] : Double.POSITIVE_INFINITY;
        return low <= high ? coding.withRange(low, high) : coding;
    }

    /** Returns no bounds if they are not in the stored units: the type cannot hold them, or they are floats beside packed whole numbers. */
    private static double[] bounds(Field field, String name, NumberType type) {
        double[] bounds = stored(field, name, type);
        Attribute given = field.attributes().get(name);
        boolean unpacked = given != null
                && given.type() != null
                && given.type().hasNan()
                && !type.hasNan()
                && field.attributes().containsKey(SCALE);
        return unpacked || Arrays.stream(bounds).anyMatch(bound -> type.nearest(bound) != bound)
                ? new double[0]
                : bounds;
    }

    private static double[] stored(Field field, String name, NumberType type) {
        double wrap = type == field.type() ? 0 : Math.scalb(1.0, Byte.SIZE * type.bytes());
        return Arrays.stream(numbers(field.attributes(), name))
                .map(number -> number < 0 ? number + wrap : number)
                .toArray();
    }

    private static double number(Map<String, Attribute> attributes, String name, double absent) {
        return Arrays.stream(numbers(attributes, name)).findFirst().orElse(absent);
    }

    /** Some programs write a number as text. */
    private static double[] numbers(Map<String, Attribute> attributes, String name) {
        double spelled = Attribute.parse(Attribute.text(attributes, name));
        return Double.isNaN(spelled) ? Attribute.numbers(attributes, name) : new double[] {spelled};
    }
}
