package dev.starq.formats.description;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A small variable that belongs to an array, such as its coordinates or its map projection.
 *
 * @param values as stored, in row-major order
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Companion(
        String name,
        List<String> dimensions,
        Shape shape,
        NumberType type,
        double[] values,
        Map<String, Attribute> attributes)
        implements Serializable {
    public static Companion scalar(String name, Map<String, Attribute> attributes) {
        return new Companion(name, List.of(), Shape.of(), NumberType.INT32, new double[1], attributes);
    }

    /** Returns the coordinates along the dimension of the same name. */
    public static Companion axis(String name, double[] values, Map<String, Attribute> attributes) {
        return new Companion(name, List.of(name), Shape.of(values.length), NumberType.FLOAT64, values, attributes);
    }

    /** Returns the values, with their scale and offset applied. */
    public double[] unpacked() {
        double scale = Arrays.stream(Attribute.numbers(attributes, "scale_factor"))
                .findFirst()
                .orElse(1);
        double offset = Arrays.stream(Attribute.numbers(attributes, "add_offset"))
                .findFirst()
                .orElse(0);
        return Arrays.stream(values).map(value -> value * scale + offset).toArray();
    }

    /** Returns the part for a range along a dimension. */
    public Companion cut(String dimension, int from, int to) {
        Map<String, Attribute> kept = new LinkedHashMap<>(attributes);
        // GDAL's copy of the grid would outrank the coordinates.
        kept.remove("GeoTransform");
        int axis = dimensions.indexOf(dimension);
        if (axis < 0) {
            return new Companion(name, dimensions, shape, type, values, kept);
        }
        int step = (int) new Shape(shape.sizes().subList(axis + 1, shape.axes())).count();
        double[] part = IntStream.range(0, values.length)
                .filter(i -> i / step % shape.size(axis) >= from && i / step % shape.size(axis) < to)
                .mapToDouble(i -> values[i])
                .toArray();
        return new Companion(name, dimensions, shape.with(axis, to - from), type, part, kept);
    }
}
