package dev.starq.formats.description;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a file says of the meaning of an array. A writer takes what its own format said, and otherwise the fields.
 *
 * @param fields the map and the bands, under the keys of an ENVI header, whatever the format
 * @param tiffTags by their numbers
 */
public record Metadata(Axes axes, Map<String, String> fields, Map<String, Attribute> tiffTags, Annotations annotations)
        implements Serializable {
    /** Which axes make a picture. */
    public enum Axes {
        /** Rows, columns and bands. */
        BANDS,
        /** Rows, columns, pages and perhaps colours. */
        PAGES,
        /** The last two are the rows and the columns of a map. */
        MAP_LAST
    }

    public static final Metadata NONE = of(Axes.BANDS, Map.of());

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

    /** The field for the units of the values. */
    public static final String UNITS = "data units";

    /** The tag in which GDAL keeps its metadata as XML. */
    public static final String GDAL_METADATA = "42112";

    /** Those that place the picture on its map, and ImageJ's description, which counts its pages. */
    private static final List<String> PLACING_TAGS = List.of("33550", "33922", "34264", "50844"),
            COUNTING_TAGS = List.of("270");

    private static final String GEO_KEYS = "34735";
    private static final Pattern BAND_ITEM = Pattern.compile("(?s)(<Item [^>]*?sample=\")(\\d{1,9})(\".*?</Item>)");

    public Metadata {
        fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
    }

    public static Metadata of(Axes axes, Map<String, String> fields) {
        return new Metadata(axes, fields, Map.of(), Annotations.NONE);
    }

    /** The items of a field in braces; none if it is absent. */
    public static List<String> items(Map<String, String> fields, String key) {
        String list = fields.get(key);
        return list == null
                ? List.of()
                : Arrays.stream(list.replaceAll("[{}]", "").split(",", -1))
                        .map(String::strip)
                        .toList();
    }

    public static String list(List<String> items) {
        return "{" + String.join(", ", items) + "}";
    }

    /** Whether the fields lack some of what a GeoTIFF said of its map: control points, a sheared grid, or a system without a code. */
    public boolean isMapOnlyInTiffTags() {
        return Georeference.of(fields)
                .map(map -> map.epsg() == 0 && map.wkt().isEmpty() && tiffTags.containsKey(GEO_KEYS))
                .orElse(PLACING_TAGS.stream().anyMatch(tiffTags::containsKey));
    }

    /** The metadata of a range along one of so many axes. Lists are cut with it, and the map moves with its corner. */
    Metadata cut(int axis, int count, int from, int to) {
        Map<String, String> kept = new LinkedHashMap<>(fields);
        Map<String, Attribute> tags = new LinkedHashMap<>(tiffTags);
        kept.remove("default bands");
        int row = axes == Axes.MAP_LAST ? count - 2 : 0;
        if (axis == row || axis == row + 1) {
            kept.keySet().removeAll(List.of("map info", "geo points", "rpc info", "x start", "y start"));
            tags.keySet().removeAll(PLACING_TAGS);
            Georeference.of(fields)
                    .ifPresent(map -> map.moved(axis == row ? from : 0, axis == row ? 0 : from)
                            .moveInto(kept, fields));
        } else {
            tags.keySet().removeAll(COUNTING_TAGS);
            tags.computeIfPresent(GDAL_METADATA, (_, xml) -> Attribute.of(cutBands(xml.text(), from, to)));
            for (String key : PER_BAND) {
                List<String> items = items(fields, key);
                kept.compute(key, (_, _) -> items.size() < to ? null : list(items.subList(from, to)));
            }
        }
        return new Metadata(axes, kept, tags, annotations.cut(axis, from, to));
    }

    private static String cutBands(String xml, int from, int to) {
        return BAND_ITEM.matcher(xml).replaceAll(item -> {
            int band = Integer.parseInt(item.group(2));
            return band < from || band >= to
                    ? ""
                    : Matcher.quoteReplacement(item.group(1) + (band - from) + item.group(3));
        });
    }
}
