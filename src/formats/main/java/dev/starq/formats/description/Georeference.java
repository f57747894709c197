package dev.starq.formats.description;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;

/**
 * Where a picture lies on a map, as GDAL has it: the outer corner of a cell is at x + column xPerColumn + row xPerRow, and
 * likewise in y.
 *
 * @param epsg the code of the coordinate system, or 0
 * @param wkt its definition, or empty
 */
public record Georeference(
        double x,
        double xPerColumn,
        double xPerRow,
        double y,
        double yPerColumn,
        double yPerRow,
        int epsg,
        String wkt) {
    public static final int WGS_84 = 4326;

    private static final String MAP_INFO = "map info", WKT = "coordinate system string";

    /** ENVI has no key for a code. */
    public static final String EPSG = "epsg code";

    private static final int UTM_NORTH = 32600, UTM_SOUTH = 32700, UTM_NAD_83 = 26900, UTM_NAD_27 = 26700;
    private static final Pattern AUTHORITY =
            Pattern.compile("(?:AUTHORITY|ID)\\[\"EPSG\",\\s*\"?(\\d{4,5})\"?]\\s*]\\s*$");

    /** The map that ENVI's fields give. */
    public static Optional<Georeference> of(Map<String, String> fields) {
        List<String> items = Metadata.items(fields, MAP_INFO);
        double[] n = items.stream().skip(1).mapToDouble(Attribute::parse).toArray();
        if (n.length < 6 || !Double.isFinite(n[0] + n[1] + n[2] + n[3] + n[4] + n[5])) {
            return Optional.empty();
        }
        double angle = Math.toRadians(items.stream()
                .filter(item -> item.startsWith("rotation"))
                .mapToDouble(item -> Attribute.parse(item.replaceFirst(".*=", "")))
                .findFirst()
                .orElse(0));
        String wkt = fields.getOrDefault(WKT, "").replaceAll("^\\{|}$|\n", "").strip();
        int code = fields.containsKey(EPSG)
                ? (int) Attribute.parse(fields.get(EPSG))
                : wkt.isEmpty() ? codeOf(items) : codeOf(wkt);
        double cos = Math.cos(angle), sin = Math.sin(angle);
        return Optional.of(new Georeference(
                n[2] - (n[0] - 1) * n[4],
                cos * n[4],
                sin * n[4],
                n[3] + (n[1] - 1) * n[5],
                sin * n[5],
                -cos * n[5],
                code,
                wkt));
    }

    /** The code that a definition gives itself, or 0. */
    public static int codeOf(String wkt) {
        Matcher authority = AUTHORITY.matcher(wkt);
        return authority.find() ? Integer.parseInt(authority.group(1)) : 0;
    }

    private static int codeOf(List<String> mapInfo) {
        String all = String.join(",", mapInfo).toLowerCase(Locale.ROOT).replaceAll("[- ]", "");
        if (all.startsWith("geographic")) {
            return all.contains("wgs84") ? WGS_84 : all.contains("1983") ? 4269 : all.contains("1927") ? 4267 : 0;
        }
        int zone = mapInfo.size() > 8 && all.startsWith("utm") && !all.contains("units=f")
                ? (int) Attribute.parse(mapInfo.get(7))
                : 0;
        int base = all.contains("wgs84")
                ? all.contains(",south") ? UTM_SOUTH : UTM_NORTH
                : all.contains("america1983") ? UTM_NAD_83 : all.contains("america1927") ? UTM_NAD_27 : 0;
        return zone > 0 && base > 0 ? base + zone : 0;
    }

    public boolean isGeographic() {
        return wkt.isEmpty() ? epsg >= 4000 && epsg < 5000 : wkt.startsWith("GEOG");
    }

    public boolean isUpright() {
        return xPerRow == 0 && yPerColumn == 0;
    }

    /** Whether ENVI's fields name the coordinate system so that other programs know it. */
    public boolean isKnownToEnvi() {
        return epsg == 0 || !wkt.isEmpty() || epsg == WGS_84 || utmZone() > 0;
    }

    /** The WKT that the source gave, or that of WGS 84 and its UTM zones; otherwise empty. */
    public String definition() {
        String earth =
                "GEOGCS[\"WGS 84\",DATUM[\"WGS_1984\",SPHEROID[\"WGS 84\",6378137,298.257223563]],PRIMEM[\"Greenwich\",0],UNIT[\"degree\",0.0174532925199433],AUTHORITY[\"EPSG\",\"4326\"]]";
        if (!wkt.isEmpty() || utmZone() == 0) {
            return wkt.isEmpty() && epsg == WGS_84 ? earth : wkt;
        }
        boolean south = epsg > UTM_SOUTH;
        return "PROJCS[\"WGS 84 / UTM zone " + utmZone() + (south ? "S" : "N") + "\"," + earth
                + ",PROJECTION[\"Transverse_Mercator\"],PARAMETER[\"latitude_of_origin\",0],PARAMETER[\"central_meridian\","
                + (6 * utmZone() - 183)
                + "],PARAMETER[\"scale_factor\",0.9996],PARAMETER[\"false_easting\",500000],PARAMETER[\"false_northing\","
                + (south ? 10_000_000 : 0) + "],UNIT[\"metre\",1],AUTHORITY[\"EPSG\",\"" + epsg + "\"]]";
    }

    /** With the corner at another cell. */
    public Georeference moved(double row, double column) {
        return new Georeference(
                x + column * xPerColumn + row * xPerRow,
                xPerColumn,
                xPerRow,
                y + column * yPerColumn + row * yPerRow,
                yPerColumn,
                yPerRow,
                epsg,
                wkt);
    }

    /** As ENVI's fields; none for a sheared grid, which they cannot express. */
    public Map<String, String> fields() {
        double angle = Math.atan2(xPerRow, xPerColumn), width = Math.hypot(xPerColumn, xPerRow);
        double height = Math.sin(angle) * yPerColumn - Math.cos(angle) * yPerRow;
        Map<String, String> fields = new LinkedHashMap<>();
        if (!(Math.abs(Math.cos(angle) * yPerColumn + Math.sin(angle) * yPerRow) <= 1e-9 * Math.abs(height))) {
            return fields;
        }
        List<String> items =
                new ArrayList<>(List.of(utmZone() > 0 ? "UTM" : epsg == WGS_84 ? "Geographic Lat/Lon" : "Arbitrary"));
        DoubleStream.of(1, 1, x, y, width, height).mapToObj(Attribute::spell).forEachOrdered(items::add);
        if (utmZone() > 0) {
            items.addAll(List.of(Integer.toString(utmZone()), epsg > UTM_SOUTH ? "South" : "North", "WGS-84"));
        } else if (epsg == WGS_84) {
            items.add("WGS-84");
        } else if (epsg > 0) {
            fields.put(EPSG, Integer.toString(epsg));
        }
        if (angle != 0) {
            items.add("rotation=" + Attribute.spell(Math.toDegrees(angle)));
        }
        fields.put(MAP_INFO, Metadata.list(items));
        if (!wkt.isEmpty()) {
            fields.put(WKT, "{" + wkt.replace("\n", "") + "}");
        }
        return fields;
    }

    /** Puts this corner into some fields, in the words that others have for the projection. */
    void moveInto(Map<String, String> target, Map<String, String> others) {
        List<String> items = new ArrayList<>(Metadata.items(others, MAP_INFO));
        double[] corner = {1, 1, x, y};
        for (int i = 0; i < corner.length; i++) {
            items.set(i + 1, Attribute.spell(corner[i]));
        }
        target.put(MAP_INFO, Metadata.list(items));
    }

    private int utmZone() {
        return epsg > UTM_NORTH && epsg <= UTM_SOUTH + 60 && epsg % 100 <= 60 ? epsg % 100 : 0;
    }
}
