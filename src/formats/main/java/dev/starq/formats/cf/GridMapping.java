package dev.starq.formats.cf;

import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Companion;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Wkt;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Translates between a {@link Georeference} and the variables with which CF places a grid: two axes and a projection. */
public final class GridMapping {

    public static final String NAME = "crs";
    private static final String GDAL_GRID = "GeoTransform";

    /** Coordinates may stray from an even grid by this share of a cell, since they are often single floats. */
    private static final double EVEN = 0.02;

    private GridMapping() {}

    /** Returns empty if the coordinates are absent or uneven. */
    static Optional<Georeference> read(@Nullable Companion y, @Nullable Companion x, @Nullable Companion projection) {
        Map<String, Attribute> attributes = projection == null ? Map.of() : projection.attributes();
        String wkt = Stream.of("spatial_ref", "crs_wkt")
                .map(key -> Attribute.text(attributes, key))
                .filter(text -> text.contains("["))
                .findFirst()
                .orElse("");
        int epsg = Stream.of("srid", "epsg_code")
                .map(key -> Attribute.text(attributes, key))
                .filter(text -> text.matches(".*EPSG:+\\d{4,5}"))
                .mapToInt(text -> Integer.parseInt(text.replaceAll(".*:", "")))
                .findFirst()
                .orElse(Wkt.code(wkt));
        if (x == null || y == null) {
            return Georeference.ofGrid(Arrays.stream(Attribute.text(attributes, GDAL_GRID)
                                    .strip()
                                    .split("\\s+", -1))
                            .mapToDouble(Attribute::parse)
                            .toArray())
                    .map(grid -> grid.in(
                            epsg,
                            wkt,
                            Attribute.text(attributes, "grid_mapping_name").equals("latitude_longitude")));
        }
        String units = Attribute.text(x.attributes(), "units").strip();
        boolean degrees = units.matches("(?i)degrees?_?e(ast)?") || x.name().matches("(?i)lon(gitude)?");
        double[] xs = x.unpacked(), ys = y.unpacked();
        double across = step(xs), down = step(ys);
        // A geostationary satellite's axes are angles of view, which are no lengths on its map.
        return Georeference.ofGrid(xs[0] - across / 2, across, 0, ys[0] - down / 2, 0, down)
                .map(grid -> grid.in(epsg == 0 && wkt.isEmpty() && degrees ? Georeference.WGS_84 : epsg, wkt, degrees))
                .filter(map -> map.geographic() || !units.startsWith("rad"))
                .map(map -> map.scaled(map.perUnit(units)));
    }

    /** Returns the variables for a picture whose dimensions are called y and x. A turned grid has no axes, and only GDAL reads it. */
    public static List<Companion> write(Georeference map, int rows, int columns) {
        Map<String, Attribute> projection = new LinkedHashMap<>(Projections.attributes(map));
        String length = Wkt.metresPerUnit(map.definition()) == 1 ? "m" : "";
        if (!map.definition().isEmpty()) {
            projection.put("crs_wkt", Attribute.of(map.definition()));
            projection.put("spatial_ref", Attribute.of(map.definition()));
        }
        if (map.epsg() > 0) {
            projection.put("srid", Attribute.of("urn:ogc:def:crs:EPSG::" + map.epsg()));
            projection.put("epsg_code", Attribute.of("EPSG:" + map.epsg()));
        }
        projection.put(GDAL_GRID, Attribute.of(String.join(" ", map.numbers())));
        Companion mapping = Companion.scalar(NAME, projection);
        return !map.isUpright()
                ? List.of(mapping)
                : List.of(
                        axis(
                                "y",
                                rows,
                                map.y(),
                                map.yPerRow(),
                                map.geographic() ? "latitude" : "projection_y_coordinate",
                                map.geographic() ? "degrees_north" : length),
                        axis(
                                "x",
                                columns,
                                map.x(),
                                map.xPerColumn(),
                                map.geographic() ? "longitude" : "projection_x_coordinate",
                                map.geographic() ? "degrees_east" : length),
                        mapping);
    }

    private static Companion axis(String name, int count, double edge, double step, String meaning, String units) {
        Map<String, Attribute> attributes = new LinkedHashMap<>();
        attributes.put("axis", Attribute.of(name.toUpperCase(Locale.ROOT)));
        attributes.put("standard_name", Attribute.of(meaning));
        if (!units.isEmpty()) {
            attributes.put("units", Attribute.of(units));
        }
        return Companion.axis(
                name,
                IntStream.range(0, count)
                        .mapToDouble(i -> edge + (i + 0.5) * step)
                        .toArray(),
                attributes);
    }

    /** Returns the step between evenly spaced values, and NaN for any others. */
    private static double step(double[] values) {
        if (values.length < 2) {
            return Double.NaN;
        }
        double step = (values[values.length - 1] - values[0]) / (values.length - 1);
        return IntStream.range(0, values.length)
                        .allMatch(i -> Math.abs(values[i] - values[0] - i * step) < EVEN * Math.abs(step))
                ? step
                : Double.NaN;
    }
}
