package dev.starq.formats.tiff;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Annotations;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Metadata;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Translates between the tags that describe a scene and the fields of {@link Metadata}. */
final class GeoTags {
    private static final List<Integer> KEPT = List.of(
            Tag.PIXEL_SCALE,
            Tag.TIE_POINTS,
            Tag.TRANSFORMATION,
            Tag.GEO_KEYS,
            Tag.GEO_NUMBERS,
            Tag.GEO_TEXT,
            Tag.RPC,
            Tag.PALETTE);
    private static final List<Integer> SCALE_BAR = List.of(Tag.X_RESOLUTION, Tag.Y_RESOLUTION, Tag.RESOLUTION_UNIT);

    /** Keys of the GeoTIFF directory, and their values. */
    private static final int MODEL = 1024,
            RASTER = 1025,
            GEOGRAPHIC_SYSTEM = 2048,
            PROJECTED_SYSTEM = 3072,
            PROJECTED_NAME = 3073,
            LINEAR_UNIT = 3076;

    private static final int PROJECTED = 1,
            GEOGRAPHIC = 2,
            AREA = 1,
            POINT = 2,
            USER_DEFINED = 32767,
            METRE = 9001,
            CENTIMETRE = 3;

    /** GDAL and ArcGIS read a definition that has no code from the name of the system, after these words. */
    private static final String DEFINITION = "ESRI PE String = ";

    private GeoTags() {}

    static Description describe(Directory page, TiffSamples samples) throws IOException {
        Map<String, Attribute> tags = new LinkedHashMap<>();
        List<Integer> kept = new ArrayList<>(KEPT);
        boolean imageJ = page.text(Tag.DESCRIPTION).startsWith("ImageJ=");
        kept.addAll(imageJ || page.number(Tag.RESOLUTION_UNIT, 0) == CENTIMETRE ? SCALE_BAR : List.of());
        kept.addAll(imageJ ? List.of(Tag.DESCRIPTION) : List.of());
        long photometric = page.number(Tag.PHOTOMETRIC, Tag.MIN_IS_BLACK);
        for (int tag : kept) {
            if (page.has(tag)) {
                tags.put(Tag.key(tag), page.attribute(tag));
            }
        }
        // Decoding turns luma and chroma into RGB, unless they are stored one of each for every pixel.
        boolean decoded = photometric == Tag.Y_CB_CR && !Page.hasPlainChroma(page);
        if (photometric != Tag.MIN_IS_BLACK) {
            tags.put(Tag.key(Tag.PHOTOMETRIC), Attribute.of(NumberType.UINT16, (double)
                    (decoded ? Tag.RGB : photometric)));
        }
        for (int tag : photometric == Tag.Y_CB_CR && !decoded ? Tag.OF_CHROMA : List.<Integer>of()) {
            if (page.has(tag)) {
                tags.put(Tag.key(tag), page.attribute(tag));
            }
        }
        if (page.has(Tag.GDAL_METADATA)) {
            tags.put(Metadata.GDAL_METADATA, Attribute.of(BandItems.withoutStatistics(page.text(Tag.GDAL_METADATA))));
        }
        Map<String, String> fields = fields(tags, samples.bands());
        double[] extra = page.numbers(Tag.EXTRA_SAMPLES);
        int colours = samples.bands() - extra.length;
        Metadata.perBand(
                        Metadata.ALPHA,
                        samples.bands(),
                        band -> band < colours || extra[band - colours] == 0
                                ? null
                                : Attribute.spell(extra[band - colours]))
                .ifPresent(list -> fields.put(Metadata.ALPHA, list));
        if (page.has(Tag.GDAL_NODATA)) {
            fields.put(
                    Description.IGNORE_VALUE,
                    Attribute.spell(Attribute.parse(page.text(Tag.GDAL_NODATA).replace(',', '.'))));
        }
        return new Description("", samples.shape(1), samples.type(), fields)
                .with(new Metadata(Metadata.Axes.BANDS, fields, tags, Annotations.NONE));
    }

    /** Returns the fields for what some tags say of the map and of the bands. */
    static Map<String, String> fields(Map<String, Attribute> tags, int bands) {
        Map<String, String> fields =
                new LinkedHashMap<>(georeference(tags).map(Georeference::fields).orElse(Map.of()));
        fields.putAll(BandItems.fields(Attribute.text(tags, Metadata.GDAL_METADATA), bands));
        return fields;
    }

    /** Adds the tags for the map of some fields, where the source's own tags do not say it. */
    static void addMap(Map<String, String> fields, Map<String, Attribute> tags) {
        Optional<Georeference> found = Georeference.of(fields);
        if (found.isEmpty()
                || tags.containsKey(Tag.key(Tag.TIE_POINTS))
                || tags.containsKey(Tag.key(Tag.TRANSFORMATION))) {
            return;
        }
        Georeference map = key(tags, RASTER) == POINT ? found.get().moved(0.5, 0.5) : found.get();
        if (map.isUpright() && map.yPerRow() < 0) {
            tags.put(Tag.key(Tag.PIXEL_SCALE), Attribute.of(NumberType.FLOAT64, map.xPerColumn(), -map.yPerRow(), 0));
            tags.put(Tag.key(Tag.TIE_POINTS), Attribute.of(NumberType.FLOAT64, 0, 0, 0, map.x(), map.y(), 0));
        } else {
            tags.put(
                    Tag.key(Tag.TRANSFORMATION),
                    Attribute.of(
                            NumberType.FLOAT64,
                            map.xPerColumn(),
                            map.xPerRow(),
                            0,
                            map.x(),
                            map.yPerColumn(),
                            map.yPerRow(),
                            0,
                            map.y(),
                            0,
                            0,
                            0,
                            0,
                            0,
                            0,
                            0,
                            1));
        }
        if (tags.containsKey(Tag.key(Tag.GEO_KEYS))) {
            return;
        }
        if (map.epsg() > 0) {
            boolean geographic = map.geographic();
            tags.put(
                    Tag.key(Tag.GEO_KEYS),
                    keys(
                            geographic ? GEOGRAPHIC : PROJECTED,
                            geographic ? GEOGRAPHIC_SYSTEM : PROJECTED_SYSTEM,
                            0,
                            1,
                            map.epsg()));
        } else if (!map.wkt().isEmpty()) {
            String text = DEFINITION + map.wkt() + "|";
            tags.put(
                    Tag.key(Tag.GEO_KEYS),
                    keys(USER_DEFINED, PROJECTED_NAME, Tag.GEO_TEXT, text.getBytes(UTF_8).length, 0));
            tags.put(Tag.key(Tag.GEO_TEXT), Attribute.of(text));
        }
    }

    /** Returns a header, and for each key: its number, the tag that holds its value, their count, and the value or its index. */
    private static Attribute keys(int model, int key, int tag, int count, int value) {
        return Attribute.of(
                NumberType.UINT16, 1, 1, 0, 3, MODEL, 0, 1, model, RASTER, 0, 1, AREA, key, tag, count, value);
    }

    private static Optional<Georeference> georeference(Map<String, Attribute> tags) {
        double[] scale = Attribute.numbers(tags, Tag.key(Tag.PIXEL_SCALE)),
                tie = Attribute.numbers(tags, Tag.key(Tag.TIE_POINTS));
        double[] matrix = Attribute.numbers(tags, Tag.key(Tag.TRANSFORMATION));
        int code = key(tags, key(tags, MODEL) == GEOGRAPHIC ? GEOGRAPHIC_SYSTEM : PROJECTED_SYSTEM),
                unit = key(tags, LINEAR_UNIT);
        // The zones of UTM on WGS 84 are in metres. With another unit, their code no longer tells the system.
        int epsg = code == USER_DEFINED || (code / 200 == 163 && unit != 0 && unit != METRE) ? 0 : code;
        boolean degrees = key(tags, MODEL) == GEOGRAPHIC;
        Matcher definition =
                Pattern.compile(DEFINITION + "([^|]*)").matcher(Attribute.text(tags, Tag.key(Tag.GEO_TEXT)));
        String wkt = epsg == 0 && definition.find() ? definition.group(1) : "";
        Georeference map;
        if (scale.length >= 2 && tie.length >= 6) {
            map = new Georeference(tie[3], scale[0], 0, tie[4], 0, -scale[1], 0, "", false).moved(-tie[1], -tie[0]);
        } else if (matrix.length == 16) {
            map = new Georeference(matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5], 0, "", false);
        } else {
            return Optional.empty();
        }
        return Optional.of(key(tags, RASTER) == POINT ? map.moved(-0.5, -0.5) : map)
                .map(grid -> grid.in(epsg, wkt, degrees));
    }

    /** Returns the value of a key that holds one number; 0 if it is absent. */
    private static int key(Map<String, Attribute> tags, int key) {
        double[] keys = Attribute.numbers(tags, Tag.key(Tag.GEO_KEYS));
        return IntStream.range(1, keys.length / 4)
                .filter(i -> keys[4 * i] == key && keys[4 * i + 1] == 0)
                .map(i -> (int) keys[4 * i + 3])
                .findFirst()
                .orElse(0);
    }
}
