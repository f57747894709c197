package dev.starq.io.internal.array;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a file says of an array, apart from its numbers.
 *
 * @param name of the variable, or empty
 * @param envi the fields of an ENVI header that describe the scene, such as wavelengths and map information
 */
public record Description(String name, Shape shape, NumberType type, Map<String, String> envi) implements Serializable {

    private static final List<String> PER_BAND = List.of(
            "wavelength",
            "fwhm",
            "bbl",
            "band names",
            "data gain values",
            "data offset values",
            "data reflectance gain values",
            "data reflectance offset values",
            "solar irradiance");

    public Description {
        envi = Collections.unmodifiableMap(new LinkedHashMap<>(envi));
    }

    public Description(String name, Shape shape, NumberType type) {
        this(name, shape, type, Map.of());
    }

    /** ENVI's marker for missing cells as the file's type holds it, or NaN if there is none. */
    public double ignoreValue() {
        try {
            double value = Double.parseDouble(
                    envi.getOrDefault("data ignore value", "NaN").replaceAll("[{}]", ""));
            return type.real() == NumberType.FLOAT32 ? (float) value : value;
        } catch (NumberFormatException notANumber) {
            return Double.NaN;
        }
    }

    /** The description of a range along an axis. ENVI's lists for the bands are cut with it; a cut in space voids the map. */
    public Description cut(int axis, int from, int to) {
        Map<String, String> fields = new LinkedHashMap<>(envi);
        fields.remove("default bands");
        if (axis != Grid.DEFAULT_AXIS) {
            fields.keySet().removeAll(List.of("map info", "geo points", "x start", "y start"));
        }
        for (String key : axis == Grid.DEFAULT_AXIS ? PER_BAND : List.<String>of()) {
            fields.computeIfPresent(key, (_, list) -> {
                List<String> items = Arrays.stream(list.replaceAll("[{}]", "").split(",", -1))
                        .map(String::strip)
                        .toList();
                return items.size() < to ? null : "{" + String.join(", ", items.subList(from, to)) + "}";
            });
        }
        return new Description(name, shape.with(axis, to - from), type, fields);
    }

    @Override
    public String toString() {
        return (name.isEmpty() ? "" : name + " ") + "(" + shape + " " + type + ")";
    }
}
