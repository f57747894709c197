package dev.starq.formats.description;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Something that a file can say about its cells. A reader puts what it saw into a {@link Description}, a writer reports
 * what it wrote, and {@link #lost} turns the difference into a warning.
 */
public enum Meaning {
    GRID("the georeferencing"),
    SYSTEM("the coordinate system"),
    CONTROL_POINTS("the control points or RPC model"),
    COORDINATES("the coordinates of the axes"),
    NODATA("the nodata value that masks the missing cells"),
    GAINS("the gains (scale and offset)"),
    ALPHA("the alpha band as a mask"),
    COLOURS("the colour model or palette"),
    WAVELENGTHS("the wavelengths"),
    BAD_BANDS("the list of bad bands"),
    BAND_NAMES("the band names"),
    UNITS("the units");

    /** Values of TIFF's photometric tag under which the samples are what they seem. */
    private static final double GREY = 1, RGB = 2;

    /** The GeoTIFF keys from this one on describe a coordinate system. */
    private static final int FIRST_SYSTEM_KEY = 2048;

    private final String words;

    Meaning(String words) {
        this.words = words;
    }

    /** Returns what a description says. The set may be changed. */
    public static EnumSet<Meaning> in(Description description) {
        EnumSet<Meaning> found = EnumSet.allOf(Meaning.class);
        found.removeIf(meaning -> !meaning.isIn(description));
        return found;
    }

    /** Returns a warning that names all that was seen but is not kept by a holder, or none. */
    public static List<String> lost(String holder, Set<Meaning> seen, Set<Meaning> kept) {
        String names = seen.stream()
                .filter(meaning -> !kept.contains(meaning))
                .sorted()
                .map(meaning -> meaning.words)
                .collect(Collectors.joining(", "));
        return names.isEmpty() ? List.of() : List.of(holder + " does not keep " + names);
    }

    private boolean isIn(Description description) {
        Metadata metadata = description.metadata();
        Map<String, String> fields = metadata.fields();
        Map<String, Attribute> tags = metadata.tiffTags();
        return switch (this) {
            case GRID -> Georeference.of(fields).isPresent();
            case SYSTEM ->
                Georeference.namesSystem(fields)
                        || hasSystemKeys(Attribute.numbers(tags, Metadata.GEO_KEYS))
                        || metadata.annotations().companions().stream().anyMatch(Meaning::isProjection);
            case CONTROL_POINTS ->
                fields.containsKey("geo points")
                        || fields.containsKey("rpc info")
                        || tags.containsKey(Metadata.RPC)
                        || (tags.containsKey(Metadata.TIE_POINTS) && !GRID.isIn(description));
            case COORDINATES ->
                metadata.annotations().companions().stream().anyMatch(companion -> !isInFields(companion, description));
            case NODATA -> !Double.isNaN(description.coding().nodata());
            case GAINS ->
                differs(fields, Metadata.GAINS, 1)
                        || differs(fields, Metadata.OFFSETS, 0)
                        || differs(fields, "data reflectance gain values", 1)
                        || differs(fields, "reflectance scale factor", 1);
            case ALPHA -> differs(fields, Metadata.ALPHA, 0);
            case COLOURS ->
                Arrays.stream(Attribute.numbers(tags, Metadata.PHOTOMETRIC))
                                .anyMatch(model -> model != GREY && model != RGB)
                        || fields.containsKey("class lookup");
            case WAVELENGTHS -> fields.containsKey("wavelength");
            case BAD_BANDS -> differs(fields, "bbl", 1);
            case BAND_NAMES ->
                Metadata.items(fields, Metadata.BAND_NAMES).stream().anyMatch(name -> !name.matches("(Band \\d+)?"));
            case UNITS -> fields.containsKey(Metadata.UNITS);
        };
    }

    private static boolean differs(Map<String, String> fields, String key, double usual) {
        return Metadata.items(fields, key).stream().anyMatch(item -> Attribute.parse(item) != usual);
    }

    private static boolean hasSystemKeys(double[] keys) {
        return IntStream.range(1, keys.length / 4).anyMatch(key -> keys[4 * key] >= FIRST_SYSTEM_KEY);
    }

    private static boolean isProjection(Companion companion) {
        return Stream.of("grid_mapping_name", "crs_wkt", "spatial_ref").anyMatch(companion.attributes()::containsKey);
    }

    /** Returns whether another meaning stands for a companion: its projection, an axis of its grid, or its wavelengths. */
    private static boolean isInFields(Companion companion, Description description) {
        Metadata metadata = description.metadata();
        int axis = metadata.annotations().dimensions().indexOf(companion.name()),
                row = metadata.rowAxis(description.shape());
        boolean ofGrid = GRID.isIn(description) && (axis == row || axis == row + 1);
        return ofGrid
                || isProjection(companion)
                || companion.attributes().containsKey("GeoTransform")
                || metadata.fields()
                        .containsKey(companion.name().toLowerCase(Locale.ROOT).replaceFirst("s$", ""));
    }
}
