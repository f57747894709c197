package dev.starq.formats.description;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * Where a picture lies on a map, as GDAL has it: the outer corner of a cell is at x + column xPerColumn + row xPerRow, and
 * likewise in y.
 *
 * @param epsg the code of the coordinate system, or 0
 * @param wkt its definition, or empty
 * @param geographic whether x and y are longitude and latitude
 */
public record Georeference(
        double x,
        double xPerColumn,
        double xPerRow,
        double y,
        double yPerColumn,
        double yPerRow,
        int epsg,
        String wkt,
        boolean geographic) {
    public static final int WGS_84 = 4326;

    private static final String MAP_INFO = "map info", WKT = "coordinate system string";

    /** ENVI has no key for a code, and none for the six numbers of a sheared grid. */
    public static final String EPSG = "epsg code", SHEARED = "geo transform";

    static final List<String> FIELDS = List.of(MAP_INFO, WKT, EPSG, SHEARED);

    /** The units that a map may be in, as metres or as degrees. */
    private static final Map<String, Double>
            LENGTHS =
                    Map.of(
                            "m|met(er|re)s?",
                            1.0,
                            "km|kilomet(er|re)s?",
                            1000.0,
                            "ft|feet|foot",
                            0.3048,
                            "yards?",
                            0.9144,
                            "miles?",
                            1609.344,
                            "nautical miles?",
                            1852.0,
                            "us_survey_f(oo|ee)t",
                            1200.0 / 3937),
            ANGLES = Map.of("radians?", 180 / Math.PI, "minutes", 1.0 / 60, "seconds", 1.0 / 3600);

    private static final int UTM_NORTH = 32600, UTM_SOUTH = 32700, UTM_NAD_83 = 26900, UTM_NAD_27 = 26700;
    /** Returns a grid without a coordinate system, from six numbers in GDAL's order. */
    public static Optional<Georeference> ofGrid(double... g) {
        return g.length == 6 && Arrays.stream(g).allMatch(Double::isFinite)
                ? Optional.of(new Georeference(g[0], g[1], g[2], g[3], g[4], g[5], 0, "", false))
                : Optional.empty();
    }

    /** Returns the map that ENVI's fields give, in the units of its coordinate system. */
    public static Optional<Georeference> of(Map<String, String> fields) {
        List<String> items = Metadata.items(fields, MAP_INFO);
        String wkt = fields.getOrDefault(WKT, "").replaceAll("^\\{|}$|\n", "").strip();
        int code = fields.containsKey(EPSG)
                ? (int) Attribute.parse(fields.get(EPSG))
                : wkt.isEmpty() ? codeOf(items) : Wkt.code(wkt);
        boolean named =
                !items.isEmpty() && items.getFirst().toLowerCase(Locale.ROOT).startsWith("geographic");
        return gridOf(items)
                .or(() -> ofGrid(Metadata.items(fields, SHEARED).stream()
                        .mapToDouble(Attribute::parse)
                        .toArray()))
                .map(grid -> grid.in(code, wkt, named || grid.looksGeographic(code)))
                .map(map -> map.scaled(map.perUnit(option(items, "units"))));
    }

    /** Reads the grid of ENVI's map info as GDAL does, for which half a turn means that south is up. */
    private static Optional<Georeference> gridOf(List<String> items) {
        double[] n = items.stream().skip(1).mapToDouble(Attribute::parse).toArray();
        if (n.length < 6) {
            return Optional.empty();
        }
        double degrees = option(items, "rotation").isEmpty() ? 0 : Attribute.parse(option(items, "rotation"));
        double cos = Math.cos(Math.toRadians(degrees)), sin = Math.sin(Math.toRadians(degrees));
        double x = n[2] - (n[0] - 1) * n[4], y = n[3] + (n[1] - 1) * n[5];
        return Math.abs(degrees) == 180
                ? ofGrid(x, n[4], 0, y, 0, n[5])
                : ofGrid(x, cos * n[4], sin * n[4], y, sin * n[5], -cos * n[5]);
    }

    private static String option(List<String> items, String key) {
        return items.stream()
                .filter(item -> item.matches("(?is)" + key + "\\s*=.*"))
                .map(item -> item.replaceFirst("(?s).*=", "").strip())
                .findFirst()
                .orElse("");
    }

    /** Older archives give only a code. Of those from 4000 to 4999, the projected ones have far larger coordinates. */
    private boolean looksGeographic(int code) {
        return code / 1000 == 4 && Math.abs(x) <= 361 && Math.abs(y) <= 91;
    }

    /** Returns whether some fields say anything of a coordinate system, even one that starq does not know. */
    static boolean namesSystem(Map<String, String> fields) {
        List<String> items = Metadata.items(fields, MAP_INFO);
        return fields.containsKey(WKT)
                || fields.containsKey(EPSG)
                || (!items.isEmpty()
                        && (!items.getFirst().matches("(?i)arbitrary|pixel based|unknown|")
                                || !option(items, "units").isEmpty()));
    }

    /** Returns this grid in a coordinate system. Where there is a definition, it decides whether that is geographic. */
    public Georeference in(int code, String definition, boolean degrees) {
        return new Georeference(
                x,
                xPerColumn,
                xPerRow,
                y,
                yPerColumn,
                yPerRow,
                code,
                definition,
                definition.isEmpty() ? degrees : Wkt.isGeographic(definition));
    }

    Georeference inSystemOf(Georeference other) {
        return in(other.epsg, other.wkt, other.geographic);
    }

    public boolean hasSystem() {
        return epsg > 0 || !wkt.isEmpty();
    }

    /** Returns how many units of the coordinate system one of some name is; 1 if either is unknown. */
    public double perUnit(String name) {
        double own = geographic || utmZone() > 0 || isNorthAmericanUtm() ? 1 : Wkt.metresPerUnit(wkt);
        double factor = (geographic ? ANGLES : LENGTHS)
                .entrySet().stream()
                        .filter(unit -> name.matches("(?i)" + unit.getKey()))
                        .mapToDouble(unit -> unit.getValue() / own)
                        .findAny()
                        .orElse(1);
        // Headers say feet for the US survey foot too, which differs by two in a million.
        return Math.abs(factor - 1) > 1e-5 ? factor : 1;
    }

    private boolean isNorthAmericanUtm() {
        return (epsg / 100 * 100 == UTM_NAD_83 || epsg / 100 * 100 == UTM_NAD_27) && epsg % 100 <= 23;
    }

    public Georeference scaled(double f) {
        return new Georeference(
                f * x, f * xPerColumn, f * xPerRow, f * y, f * yPerColumn, f * yPerRow, epsg, wkt, geographic);
    }

    private static int codeOf(List<String> mapInfo) {
        String all = String.join(",", mapInfo).toLowerCase(Locale.ROOT).replaceAll("[- ]", "");
        if (all.startsWith("geographic")) {
            return all.contains("wgs84") ? WGS_84 : all.contains("1983") ? 4269 : all.contains("1927") ? 4267 : 0;
        }
        int zone = mapInfo.size() > 8 && all.startsWith("utm") ? (int) Attribute.parse(mapInfo.get(7)) : 0;
        int base = all.contains("wgs84")
                ? all.contains(",south") ? UTM_SOUTH : UTM_NORTH
                : all.contains("america1983") ? UTM_NAD_83 : all.contains("america1927") ? UTM_NAD_27 : 0;
        return zone > 0 && base > 0 ? base + zone : 0;
    }

    public boolean isUpright() {
        return xPerRow == 0 && yPerColumn == 0;
    }

    /** Returns whether ENVI's fields name the coordinate system so that other programs know it. */
    public boolean isKnownToEnvi() {
        return epsg == 0 || !wkt.isEmpty() || epsg == WGS_84 || utmZone() > 0;
    }

    /** Returns the WKT that the source gave, or that of WGS 84 and its UTM zones; otherwise empty. */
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

    /** Returns this map with its corner at another cell. */
    public Georeference moved(double row, double column) {
        return new Georeference(
                x + column * xPerColumn + row * xPerRow,
                xPerColumn,
                xPerRow,
                y + column * yPerColumn + row * yPerRow,
                yPerColumn,
                yPerRow,
                epsg,
                wkt,
                geographic);
    }

    /** Returns the map as ENVI's fields. */
    public Map<String, String> fields() {
        // An upright grid has signed sizes and no angle, since half a turn has a meaning of its own.
        double angle = isUpright() ? 0 : Math.atan2(xPerRow, xPerColumn);
        double width = isUpright() ? xPerColumn : Math.hypot(xPerColumn, xPerRow);
        double height = Math.sin(angle) * yPerColumn - Math.cos(angle) * yPerRow;
        boolean sheared =
                !(Math.abs(Math.cos(angle) * yPerColumn + Math.sin(angle) * yPerRow) <= 1e-9 * Math.abs(height));
        Map<String, String> fields = new LinkedHashMap<>();
        List<String> items = new ArrayList<>(
                List.of(utmZone() > 0 ? "UTM" : geographic && hasSystem() ? "Geographic Lat/Lon" : "Arbitrary"));
        DoubleStream.of(1, 1, x, y, width, height).mapToObj(Attribute::spell).forEachOrdered(items::add);
        if (utmZone() > 0 && !sheared) {
            items.addAll(List.of(Integer.toString(utmZone()), epsg > UTM_SOUTH ? "South" : "North", "WGS-84"));
        } else if (epsg == WGS_84 && !sheared) {
            items.add("WGS-84");
        } else if (epsg > 0) {
            fields.put(EPSG, Integer.toString(epsg));
        }
        if (angle != 0) {
            items.add("rotation=" + Attribute.spell(Math.toDegrees(angle)));
        }
        fields.put(sheared ? SHEARED : MAP_INFO, Metadata.list(sheared ? numbers() : items));
        if (!wkt.isEmpty()) {
            fields.put(WKT, "{" + wkt.replace("\n", "") + "}");
        }
        return fields;
    }

    /** Spells the six numbers of the grid, in GDAL's order. */
    public List<String> numbers() {
        return DoubleStream.of(x, xPerColumn, xPerRow, y, yPerColumn, yPerRow)
                .mapToObj(Attribute::spell)
                .toList();
    }

    /** Puts this corner into some fields, in the words that others have for the projection. */
    void moveInto(Map<String, String> target, Map<String, String> others) {
        List<String> items = new ArrayList<>(Metadata.items(others, MAP_INFO));
        if (gridOf(items).isEmpty()) {
            target.put(SHEARED, Metadata.list(numbers()));
            return;
        }
        double unit = perUnit(option(items, "units"));
        double[] corner = {1, 1, x / unit, y / unit};
        for (int i = 0; i < corner.length; i++) {
            items.set(i + 1, Attribute.spell(corner[i]));
        }
        target.put(MAP_INFO, Metadata.list(items));
    }

    private int utmZone() {
        return epsg > UTM_NORTH && epsg <= UTM_SOUTH + 60 && epsg % 100 <= 60 ? epsg % 100 : 0;
    }
}
