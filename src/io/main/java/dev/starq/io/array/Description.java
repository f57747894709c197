package dev.starq.io.array;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What a file says of an array, apart from its numbers.
 *
 * @param name of the variable, or empty
 * @param envi the fields of an ENVI header that describe the scene, such as wavelengths and map information
 */
public record Description(String name, Shape shape, NumberType type, Map<String, String> envi) {

    public Description {
        envi = Collections.unmodifiableMap(new LinkedHashMap<>(envi));
    }

    public Description(String name, Shape shape, NumberType type) {
        this(name, shape, type, Map.of());
    }

    @Override
    public String toString() {
        return (name.isEmpty() ? "" : name + " ") + "(" + shape + " " + type + ")";
    }
}
