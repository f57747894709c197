package dev.starq.formats.description;

import dev.starq.formats.array.NumberType;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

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

    private static final String PIXEL_SCALE = "33550", TIE_POINTS = "33922", TRANSFORMATION = "34264", RPC = "50844";

    /** Those that place the picture on its map, and ImageJ's description, which counts its pages. */
    private static final List<String> PLACING_TAGS = List.of(PIXEL_SCALE, TIE_POINTS, TRANSFORMATION, RPC),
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
            int down = axis == row ? from : 0, across = from - down;
            kept.keySet().removeAll(List.of("map info", "x start", "y start"));
            Optional<Georeference> map = Georeference.of(fields);
            map.ifPresent(known -> known.moved(down, across).moveInto(kept, fields));
            if (map.isPresent()) {
                // A writer makes these again from the fields.
                tags.keySet().removeAll(List.of(PIXEL_SCALE, TIE_POINTS, TRANSFORMATION));
            }
            tags.computeIfPresent(TIE_POINTS, (_, points) -> shifted(points, 6, across, down));
            tags.computeIfPresent(TRANSFORMATION, (_, matrix) -> movedMatrix(matrix, down, across));
            tags.computeIfPresent(RPC, (_, model) -> shifted(model, Integer.MAX_VALUE, 0, 0, down, across));
            kept.computeIfPresent("geo points", (key, _) -> shifted(items(fields, key), 4, across, down));
            kept.computeIfPresent("rpc info", (key, _) -> shifted(items(fields, key), Integer.MAX_VALUE, down, across));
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

    /** Lowers the leading numbers of each group of so many, which count cells. */
    private static Attribute shifted(Attribute tag, int group, int... shifts) {
        double[] numbers = tag.toArray();
        Arrays.setAll(numbers, i -> numbers[i] - (i % group < shifts.length ? shifts[i % group] : 0));
        return Attribute.of(NumberType.FLOAT64, numbers);
    }

    private static String shifted(List<String> items, int group, int... shifts) {
        return list(IntStream.range(0, items.size())
                .mapToObj(i -> i % group < shifts.length
                        ? Attribute.spell(Attribute.parse(items.get(i)) - shifts[i % group])
                        : items.get(i))
                .toList());
    }

    /** The rows of the 4x4 matrix give x, y and z from the column and the row. */
    private static Attribute movedMatrix(Attribute tag, int down, int across) {
        double[] m = tag.toArray();
        for (int at = 0; at + 3 < Math.min(12, m.length); at += 4) {
            m[at + 3] += m[at] * across + m[at + 1] * down;
        }
        return Attribute.of(NumberType.FLOAT64, m);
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
