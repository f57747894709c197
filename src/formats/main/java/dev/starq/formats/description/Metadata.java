package dev.starq.formats.description;

import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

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

    /** These fields have an item for each band. That of {@link #ALPHA} is TIFF's kind of extra sample, or 0. */
    public static final String GAINS = "data gain values",
            OFFSETS = "data offset values",
            BAND_NAMES = "band names",
            ALPHA = "alpha bands";

    public static final List<String> PER_BAND = List.of(
            "wavelength",
            "fwhm",
            "bbl",
            BAND_NAMES,
            GAINS,
            OFFSETS,
            "data reflectance gain values",
            "data reflectance offset values",
            "solar irradiance",
            ALPHA);

    /** The field for the units of the values. */
    public static final String UNITS = "data units";

    /** The tag in which GDAL keeps its metadata as XML. */
    public static final String GDAL_METADATA = "42112";

    static final String PHOTOMETRIC = "262",
            PIXEL_SCALE = "33550",
            TIE_POINTS = "33922",
            TRANSFORMATION = "34264",
            RPC = "50844";
    static final String GEO_KEYS = "34735", GEO_NUMBERS = "34736", GEO_TEXT = "34737";

    /** ImageJ counts its pages in the description of a TIFF. */
    public static final String DESCRIPTION = "270";

    /** These tags place a picture on a grid. A writer can make them again from the fields. */
    private static final List<String> GRID_TAGS = List.of(PIXEL_SCALE, TIE_POINTS, TRANSFORMATION);

    private static final Pattern BAND_ITEM = Pattern.compile("(?s)(<Item [^>]*?sample=\")(\\d{1,9})(\".*?</Item>)");

    public Metadata {
        fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
    }

    public static Metadata of(Axes axes, Map<String, String> fields) {
        return new Metadata(axes, fields, Map.of(), Annotations.NONE);
    }

    /** Returns the items of a field in braces; none if it is absent. */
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

    /** Returns what a band has for one of the {@link #PER_BAND} fields if the file says nothing; null if there is no such default. */
    public static @Nullable String usual(String key, int band) {
        return switch (key) {
            case GAINS, "data reflectance gain values", "bbl" -> "1";
            case OFFSETS, "data reflectance offset values", ALPHA -> "0";
            case BAND_NAMES -> "Band " + (band + 1);
            default -> null;
        };
    }

    /** Returns the field of so many bands, some of which may have no item; empty if none has one, or if one is needed. */
    public static Optional<String> perBand(String key, int bands, IntFunction<@Nullable String> item) {
        List<String> items = new ArrayList<>();
        boolean any = false;
        for (int band = 0; band < bands; band++) {
            String own = item.apply(band), taken = own == null ? usual(key, band) : own;
            if (taken == null) {
                return Optional.empty();
            }
            any |= own != null;
            items.add(taken.replaceAll("[,{}]", " "));
        }
        return any ? Optional.of(list(items)) : Optional.empty();
    }

    /** Returns the axis of the rows of the map. The next one has its columns. */
    public int rowAxis(Shape shape) {
        return axes == Axes.MAP_LAST ? shape.axes() - 2 : 0;
    }

    /** Returns the axis that the {@link #PER_BAND} fields describe. */
    public int bandAxis() {
        return axes == Axes.BANDS ? 2 : axes == Axes.PAGES ? 3 : 0;
    }

    /** Returns this metadata with a field set, or removed for null. */
    public Metadata with(String key, @Nullable String value) {
        Map<String, String> changed = new LinkedHashMap<>(fields);
        changed.compute(key, (_, _) -> value);
        return new Metadata(axes, changed, tiffTags, annotations);
    }

    /** Returns this metadata on another grid. Unless that names a coordinate system, the old one stays. */
    public Metadata on(Georeference map) {
        Map<String, String> changed = new LinkedHashMap<>(fields);
        Map<String, Attribute> tags = new LinkedHashMap<>(tiffTags);
        changed.keySet().removeAll(Georeference.FIELDS);
        tags.keySet().removeAll(GRID_TAGS);
        if (map.hasSystem()) {
            tags.keySet().removeAll(List.of(GEO_KEYS, GEO_NUMBERS, GEO_TEXT));
        }
        changed.putAll((map.hasSystem()
                        ? map
                        : Georeference.of(fields).map(map::inSystemOf).orElse(map))
                .fields());
        return new Metadata(axes, changed, tags, annotations);
    }

    /** Returns this metadata without its map. */
    public Metadata unplaced() {
        Map<String, String> kept = new LinkedHashMap<>(fields);
        Map<String, Attribute> tags = new LinkedHashMap<>(tiffTags);
        kept.keySet().removeAll(Georeference.FIELDS);
        tags.keySet().removeAll(GRID_TAGS);
        tags.keySet().removeAll(List.of(GEO_KEYS, GEO_NUMBERS, GEO_TEXT));
        return new Metadata(axes, kept, tags, annotations);
    }

    /** Returns the metadata of some folded slices, as rows x columns x bands. It has only the map, if they lie on it. */
    public Metadata mapAlone(ModeOrder modes, Shape shape) {
        if (modes.row() != rowAxis(shape) || modes.column() != modes.row() + 1) {
            return NONE;
        }
        Map<String, String> kept = new LinkedHashMap<>(fields);
        Map<String, Attribute> tags = new LinkedHashMap<>(tiffTags);
        kept.keySet().removeAll(PER_BAND);
        tags.keySet().removeAll(List.of(GDAL_METADATA, DESCRIPTION, PHOTOMETRIC));
        return new Metadata(Axes.BANDS, kept, tags, Annotations.NONE);
    }

    /** Returns the metadata of a range along an axis. Lists are cut with it, and the map moves with its corner. */
    Metadata cut(int axis, Shape shape, int from, int to) {
        Map<String, String> kept = new LinkedHashMap<>(fields);
        Map<String, Attribute> tags = new LinkedHashMap<>(tiffTags);
        kept.remove("default bands");
        int row = rowAxis(shape);
        if (axis == row || axis == row + 1) {
            int down = axis == row ? from : 0, across = from - down;
            kept.keySet().removeAll(List.of("map info", "x start", "y start"));
            Optional<Georeference> map = Georeference.of(fields);
            map.ifPresent(known -> known.moved(down, across).moveInto(kept, fields));
            if (map.isPresent()) {
                tags.keySet().removeAll(GRID_TAGS);
            }
            tags.computeIfPresent(TIE_POINTS, (_, points) -> shifted(points, 6, across, down));
            tags.computeIfPresent(TRANSFORMATION, (_, matrix) -> movedMatrix(matrix, down, across));
            tags.computeIfPresent(RPC, (_, model) -> shifted(model, Integer.MAX_VALUE, 0, 0, down, across));
            kept.computeIfPresent("geo points", (key, _) -> shifted(items(fields, key), 4, across, down));
            kept.computeIfPresent("rpc info", (key, _) -> shifted(items(fields, key), Integer.MAX_VALUE, down, across));
        } else if (axes == Axes.PAGES && axis != bandAxis()) {
            tags.remove(DESCRIPTION);
        } else {
            tags.remove(DESCRIPTION);
            if (from > 0 || to < 3) {
                // The bands that are left are no longer the three of a colour model.
                tags.remove(PHOTOMETRIC);
            }
            tags.computeIfPresent(GDAL_METADATA, (_, xml) -> Attribute.of(cutBands(xml.text(), from, to)));
            for (String key : PER_BAND) {
                List<String> items = items(fields, key);
                kept.compute(key, (_, _) -> items.size() != shape.size(axis) ? null : list(items.subList(from, to)));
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
