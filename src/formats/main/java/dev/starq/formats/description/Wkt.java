package dev.starq.formats.description;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the few facts that starq needs from the well-known text of a coordinate system, in version 1 or 2. */
public final class Wkt {
    private static final Pattern AUTHORITY =
            Pattern.compile("(?:AUTHORITY|ID)\\[\"EPSG\",\\s*\"?(\\d{4,5})\"?]\\s*]\\s*$");
    private static final Pattern UNIT = Pattern.compile("UNIT\\[\"[^\"]*\",\\s*([^,\\]]+)");

    private Wkt() {}

    /** Returns the EPSG code that a definition gives itself, or 0. */
    public static int code(String wkt) {
        Matcher authority = AUTHORITY.matcher(wkt);
        return authority.find() ? Integer.parseInt(authority.group(1)) : 0;
    }

    static boolean isGeographic(String wkt) {
        return (wkt.contains("GEOG") || wkt.contains("GEODCRS"))
                && !wkt.contains("PROJCS[")
                && !wkt.contains("PROJCRS[");
    }

    /** Returns the metres in one unit of a projected system; NaN if the definition does not tell. */
    public static double metresPerUnit(String wkt) {
        return isGeographic(wkt)
                ? Double.NaN
                : UNIT.matcher(wkt.replaceFirst("(?s)VERT_?CR?S\\[.*", ""))
                        .results()
                        .mapToDouble(unit -> Attribute.parse(unit.group(1)))
                        .reduce(Double.NaN, (_, last) -> last);
    }

    /** Returns the name of the projection of a definition in version 1, in lower case; empty if it has none. */
    public static String projection(String wkt) {
        Matcher name = Pattern.compile("PROJECTION\\[\"([^\"]*)").matcher(wkt);
        return name.find() ? name.group(1).toLowerCase(Locale.ROOT) : "";
    }

    /** Returns the first parameter whose name matches an expression, in any letter case; NaN if there is none. */
    public static double parameter(String wkt, String names) {
        Matcher value = Pattern.compile("(?i)PARAMETER\\[\"(?:" + names + ")\",\\s*([^,\\]]+)")
                .matcher(wkt);
        return value.find() ? Attribute.parse(value.group(1)) : Double.NaN;
    }

    /** Returns the semi-major axis of the ellipsoid and its inverse flattening; none if the definition has no ellipsoid. */
    public static double[] ellipsoid(String wkt) {
        Matcher found = Pattern.compile("(?:SPHER|ELLIPS)OID\\[\"[^\"]*\",\\s*([^,]+),\\s*([^,\\]]+)")
                .matcher(wkt);
        return found.find()
                ? new double[] {Attribute.parse(found.group(1)), Attribute.parse(found.group(2))}
                : new double[0];
    }
}
