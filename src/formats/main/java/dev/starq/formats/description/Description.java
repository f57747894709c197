package dev.starq.formats.description;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * What a file says of an array, apart from its numbers.
 *
 * @param name of the variable, or empty
 * @param type of the stored numbers
 */
public record Description(String name, Shape shape, NumberType type, Coding coding, Metadata metadata)
        implements Serializable {
    public static final String IGNORE_VALUE = "data ignore value";

    public Description(String name, Shape shape, NumberType type) {
        this(name, shape, type, Coding.PLAIN, Metadata.NONE);
    }

    /** Makes a description with the fields of an ENVI header that describe the scene. */
    public Description(String name, Shape shape, NumberType type, Map<String, String> envi) {
        this(
                name,
                shape,
                type,
                Coding.PLAIN.withNodata(Attribute.parse(envi.getOrDefault(IGNORE_VALUE, "")), type, true),
                Metadata.of(Metadata.Axes.BANDS, envi));
    }

    public Description with(Coding other) {
        return new Description(name, shape, type, other, metadata);
    }

    public Description with(Metadata other) {
        return new Description(name, shape, type, coding, other);
    }

    /** Returns this description for a reader that finds the missing cells itself, and gives them as NaN. */
    public Description masked() {
        return with(Coding.PLAIN.withMask()).with(metadata.with(IGNORE_VALUE, null));
    }

    /** Returns this description with a value that the user declares missing, if any. */
    public Description withNodata(OptionalDouble declared) {
        double value = declared.orElse(Double.NaN);
        if (!Double.isNaN(value) && !type.hasNan() && type.nearest(value) != value) {
            throw new IllegalArgumentException(
                    "no cell can hold the nodata value " + Attribute.spell(value) + ": the array is " + type);
        }
        return with(coding.withNodata(value, type, true));
    }

    /** Returns the fields of an ENVI header for this array as it lies, with its nodata value. */
    public Map<String, String> envi() {
        Map<String, String> fields =
                new LinkedHashMap<>(metadata.axes() == Metadata.Axes.MAP_LAST ? Map.of() : metadata.fields());
        double marker = coding.marker();
        if (!Double.isNaN(marker) && Attribute.parse(fields.getOrDefault(IGNORE_VALUE, "")) != marker) {
            fields.put(IGNORE_VALUE, Attribute.spell(marker));
        }
        return fields;
    }

    /** Returns whether a missing cell may be NaN in memory. */
    public boolean mayHoldNan() {
        return type.hasNan()
                || (Double.isNaN(coding.marker()) && (!Double.isNaN(coding.nodata()) || coding.hasRange()))
                || coding.masked();
    }

    /**
     * Returns the description of the same values in a new file. Where whole numbers would lose their packing or their missing cells, it has floats.
     *
     * @param packs whether the format can say that numbers are packed
     */
    public Description writtenAs(NumberType wanted, boolean packs) {
        boolean packed = coding.isPacked()
                && packs
                && wanted == type
                && !type.isComplex()
                && !(coding.hasRange() && Double.isNaN(coding.nodata()));
        boolean lost = coding.isPacked() ? !packed : mayHoldNan() && !type.hasNan() && Double.isNaN(coding.nodata());
        NumberType stored = wanted.hasNan() || !lost
                ? wanted
                : wanted.bytes() > 2 || coding.isPacked() ? NumberType.FLOAT64 : NumberType.FLOAT32;
        return new Description(name, shape, stored, coding.writtenAs(stored, packed), metadata);
    }

    /** Returns the description of differences between such values: signed floats on the same grid, none of them missing. */
    public Description ofDifferences() {
        Map<String, String> fields = new LinkedHashMap<>(metadata.fields());
        fields.keySet().removeAll(List.of(IGNORE_VALUE, Metadata.OFFSETS, Metadata.ALPHA));
        return new Description(
                name,
                shape,
                type.isComplex() ? type : type == NumberType.FLOAT32 ? type : NumberType.FLOAT64,
                Coding.PLAIN,
                new Metadata(metadata.axes(), fields, metadata.tiffTags(), metadata.annotations()));
    }

    /** Returns the description of a range along an axis. */
    public Description cut(int axis, int from, int to) {
        return new Description(name, shape.with(axis, to - from), type, coding, metadata.cut(axis, shape, from, to));
    }

    @Override
    public String toString() {
        return (name.isEmpty() ? "" : name + " ") + "(" + shape + " " + type + ")";
    }
}
