package dev.starq.formats.cf;

import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Companion;
import dev.starq.formats.description.Georeference;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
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

    /** Empty if the coordinates are absent or uneven. */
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
                .orElse(Georeference.codeOf(wkt));
        if (x == null || y == null) {
            double[] g = Arrays.stream(
                            Attribute.text(attributes, GDAL_GRID).strip().split("\\s+", -1))
                    .mapToDouble(Attribute::parse)
                    .filter(Double::isFinite)
                    .toArray();
            return g.length == 6
                    ? Optional.of(new Georeference(g[0], g[1], g[2], g[3], g[4], g[5], epsg, wkt))
                    : Optional.empty();
        }
        boolean degrees = Attribute.text(x.attributes(), "units").matches("(?i)degrees?_?e(ast)?")
                || x.name().matches("(?i)lon(gitude)?");
        double across = step(x), down = step(y);
        return Double.isNaN(across + down)
                ? Optional.empty()
                : Optional.of(new Georeference(
                        x.values()[0] - across / 2,
                        across,
                        0,
                        y.values()[0] - down / 2,
                        0,
                        down,
                        epsg == 0 && wkt.isEmpty() && degrees ? Georeference.WGS_84 : epsg,
                        wkt));
    }

    /** The variables for a picture whose dimensions are called y and x. A turned grid has no axes, and only GDAL reads it. */
    public static List<Companion> write(Georeference map, int rows, int columns) {
        Map<String, Attribute> projection = new LinkedHashMap<>();
        if (!map.definition().isEmpty()) {
            projection.put("crs_wkt", Attribute.of(map.definition()));
            projection.put("spatial_ref", Attribute.of(map.definition()));
        }
        if (map.epsg() > 0) {
            projection.put("srid", Attribute.of("urn:ogc:def:crs:EPSG::" + map.epsg()));
            projection.put("epsg_code", Attribute.of("EPSG:" + map.epsg()));
        }
        projection.put(
                GDAL_GRID,
                Attribute.of(DoubleStream.of(
                                map.x(), map.xPerColumn(), map.xPerRow(), map.y(), map.yPerColumn(), map.yPerRow())
                        .mapToObj(Attribute::spell)
                        .collect(Collectors.joining(" "))));
        Companion mapping = Companion.scalar(NAME, projection);
        return !map.isUpright()
                ? List.of(mapping)
                : List.of(
                        axis(
                                "y",
                                rows,
                                map.y(),
                                map.yPerRow(),
                                map.isGeographic() ? "latitude" : "projection_y_coordinate",
                                map.isGeographic() ? "degrees_north" : ""),
                        axis(
                                "x",
                                columns,
                                map.x(),
                                map.xPerColumn(),
                                map.isGeographic() ? "longitude" : "projection_x_coordinate",
                                map.isGeographic() ? "degrees_east" : ""),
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

    /** NaN unless the values are evenly spaced, and not packed. */
    private static double step(Companion axis) {
        double[] values = axis.values();
        if (values.length < 2 || axis.attributes().containsKey("scale_factor")) {
            return Double.NaN;
        }
        double step = (values[values.length - 1] - values[0]) / (values.length - 1);
        return IntStream.range(0, values.length)
                        .allMatch(i -> Math.abs(values[i] - values[0] - i * step) < EVEN * Math.abs(step))
                ? step
                : Double.NaN;
    }
}
