package dev.starq.formats.description;

import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What NetCDF and HDF5 say of an array.
 *
 * @param dimensions a name for each axis, or none
 * @param globals the attributes of the whole file
 */
public record Annotations(
        List<String> dimensions,
        Map<String, Attribute> attributes,
        Map<String, Attribute> globals,
        List<Companion> companions)
        implements Serializable {
    public static final Annotations NONE = new Annotations(List.of(), Map.of(), Map.of(), List.of());

    public Optional<Companion> companion(String name) {
        return companions.stream()
                .filter(companion -> companion.name().equals(name))
                .findFirst();
    }

    Annotations cut(int axis, int from, int to) {
        return axis >= dimensions.size()
                ? this
                : new Annotations(
                        dimensions,
                        attributes,
                        globals,
                        companions.stream()
                                .map(companion -> companion.cut(dimensions.get(axis), from, to))
                                .toList());
    }
}
