package dev.starq.formats.tiff;

import dev.starq.formats.description.Metadata;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Translates between the XML in which GDAL describes the bands of a TIFF and the fields of {@link Metadata}. */
final class BandItems {
    /** @param role empty for a plain item */
    private record Kind(String field, String name, String role) {}

    private static final List<Kind> KINDS = List.of(
            new Kind("wavelength", "wavelength", ""),
            new Kind("fwhm", "fwhm", ""),
            new Kind("bbl", "bbl", ""),
            new Kind("band names", "DESCRIPTION", "description"),
            new Kind("data gain values", "SCALE", "scale"),
            new Kind("data offset values", "OFFSET", "offset"));

    private static final Kind WAVELENGTH_UNITS = new Kind("wavelength units", "wavelength_units", ""),
            UNITS = new Kind(Metadata.UNITS, "UNITTYPE", "unittype");
    private static final Pattern ITEM =
            Pattern.compile("<Item name=\"([^\"]*)\" sample=\"(\\d{1,9})\"[^>]*>([^<]*)</Item>");

    private BandItems() {}

    /** Removes the statistics of the bands, which would be wrong after compression. */
    static String withoutStatistics(String xml) {
        return xml.replaceAll("\\s*<Item name=\"STATISTICS_[^>]*>[^<]*</Item>", "");
    }

    static Map<String, String> fields(String xml, int bands) {
        Map<String, NavigableMap<Integer, String>> items = new HashMap<>();
        ITEM.matcher(xml)
                .results()
                .forEach(item -> items.computeIfAbsent(item.group(1), _ -> new TreeMap<>())
                        .put(Integer.valueOf(item.group(2)), plain(item.group(3))));
        Map<String, String> fields = new LinkedHashMap<>();
        for (Kind kind : KINDS) {
            NavigableMap<Integer, String> values = items.get(kind.name);
            if (values != null) {
                Metadata.perBand(kind.field, bands, values::get).ifPresent(list -> fields.put(kind.field, list));
            }
        }
        for (Kind kind : List.of(WAVELENGTH_UNITS, UNITS)) {
            NavigableMap<Integer, String> values = items.get(kind.name);
            if (values != null && Set.copyOf(values.values()).size() == 1) {
                fields.put(kind.field, values.firstEntry().getValue().replaceAll("[{}]", " "));
            }
        }
        return fields;
    }

    /** Returns the XML of a source with what the fields say otherwise; empty if neither says anything. */
    static String xml(String source, Map<String, String> wanted, int bands) {
        Map<String, String> fields = new HashMap<>(wanted);
        fields(source, bands).forEach(fields::remove);
        for (Kind kind : KINDS) {
            source = fields.containsKey(kind.field)
                    ? source.replaceAll("\\s*<Item name=\"" + kind.name + "\" sample=[^>]*>[^<]*</Item>", "")
                    : source;
        }
        StringBuilder items = new StringBuilder();
        for (Kind kind : KINDS) {
            append(items, kind, Metadata.items(fields, kind.field), bands);
        }
        for (Kind kind : List.of(WAVELENGTH_UNITS, UNITS)) {
            String value = fields.get(kind.field);
            append(items, kind, value == null ? List.of() : Collections.nCopies(bands, value), bands);
        }
        return items.isEmpty()
                ? source
                : (source.contains("</GDALMetadata>") ? source.replace("</GDALMetadata>", "") : "<GDALMetadata>\n")
                        + items + "</GDALMetadata>";
    }

    private static void append(StringBuilder items, Kind kind, List<String> values, int bands) {
        for (int band = 0; values.size() == bands && band < bands; band++) {
            String text = values.get(band)
                    .replace("&", "&amp;amp;")
                    .replace("<", "&amp;lt;")
                    .replace(">", "&amp;gt;");
            items.append("  <Item name=\"" + kind.name + "\" sample=\"" + band
                    + (kind.role.isEmpty() ? "" : "\" role=\"" + kind.role) + "\">" + text + "</Item>\n");
        }
    }

    /** GDAL escapes a value twice. */
    private static String plain(String text) {
        return text.replace("&amp;", "&")
                .replace("&lt;", "<")
                .replace("&gt;", ">")
                .replace("&quot;", "\"")
                .replace("&amp;", "&")
                .replaceAll("\\s+", " ")
                .strip();
    }
}
