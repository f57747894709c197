package dev.starq.formats.cf;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Wkt;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Spells the commonest coordinate systems in CF's own attributes, for readers that take no well-known text. */
final class Projections {
    /** @param parameters from each of CF's attributes to the names that it has in well-known text */
    private record Kind(String names, String name, Map<String, String> parameters) {}

    private static final String MERIDIAN = "central_meridian|longitude_of_center",
            ORIGIN = "latitude_of_origin|latitude_of_center";
    private static final Map<String, String> CONIC = Map.of(
            "longitude_of_central_meridian",
            MERIDIAN,
            "latitude_of_projection_origin",
            ORIGIN,
            "standard_parallel",
            "standard_parallel_1 standard_parallel_2");
    private static final List<Kind> KINDS = List.of(
            new Kind(
                    "transverse_mercator|gauss_kruger",
                    "transverse_mercator",
                    Map.of(
                            "longitude_of_central_meridian",
                            MERIDIAN,
                            "latitude_of_projection_origin",
                            ORIGIN,
                            "scale_factor_at_central_meridian",
                            "scale_factor")),
            new Kind(
                    "lambert_azimuthal_equal_area",
                    "lambert_azimuthal_equal_area",
                    Map.of("longitude_of_projection_origin", MERIDIAN, "latitude_of_projection_origin", ORIGIN)),
            new Kind("lambert_conformal_conic(_2sp)?", "lambert_conformal_conic", CONIC),
            new Kind("albers(_conic_equal_area)?", "albers_conical_equal_area", CONIC));

    private Projections() {}

    /** Returns the attributes of a map's system; none if it is not one of these, or lacks a parameter. */
    static Map<String, Attribute> attributes(Georeference map) {
        String wkt = map.definition();
        double[] ellipsoid = Wkt.ellipsoid(wkt);
        Optional<Kind> kind = KINDS.stream()
                .filter(each -> Wkt.projection(wkt).matches(each.names))
                .findFirst();
        if (ellipsoid.length == 0 || (kind.isEmpty() && !map.geographic())) {
            return Map.of();
        }
        Map<String, Attribute> attributes = new TreeMap<>();
        attributes.put("grid_mapping_name", Attribute.of(kind.map(Kind::name).orElse("latitude_longitude")));
        attributes.put("semi_major_axis", Attribute.of(NumberType.FLOAT64, ellipsoid[0]));
        attributes.put("inverse_flattening", Attribute.of(NumberType.FLOAT64, ellipsoid[1]));
        if (kind.isPresent()) {
            Map<String, String> parameters = new TreeMap<>(kind.get().parameters);
            parameters.putAll(Map.of("false_easting", "false_easting", "false_northing", "false_northing"));
            parameters.forEach((name, own) -> attributes.put(
                    name,
                    Attribute.of(
                            NumberType.FLOAT64,
                            Arrays.stream(own.split(" ", -1))
                                    .mapToDouble(each -> Wkt.parameter(wkt, each))
                                    .toArray())));
        }
        return attributes.values().stream()
                        .flatMap(value -> value.numbers().stream())
                        .allMatch(Double::isFinite)
                ? attributes
                : Map.of();
    }
}
