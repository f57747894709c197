package dev.starq.formats.envi;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Georeference;
import dev.starq.formats.description.Meaning;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.storage.RawOutput;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Lays out an ENVI image, band by band. Further axes are folded into the bands. */
public final class EnviWriter {
    /** GDAL drops a line of over 10,000 characters, so long lists are broken after about this many. */
    private static final Pattern LONG_LINE = Pattern.compile("([^\\n]{200}[^,\\n]*+,) ?");

    private EnviWriter() {}

    public static RawOutput plan(Description description) {
        NumberType type = switch (description.type()) {
            case BOOL -> NumberType.UINT8;
            case INT8 -> NumberType.INT16;
            case FLOAT16 -> NumberType.FLOAT32;
            default -> description.type();
        };
        Shape shape = description.shape();
        int[] order = IntStream.range(0, Math.max(2, shape.axes()))
                .map(i -> i < 2 ? 1 - i : i)
                .toArray();
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("samples", Integer.toString(shape.size(1)));
        fields.put("lines", Integer.toString(shape.size(0)));
        fields.put("bands", Long.toString(shape.count() / shape.size(0) / shape.size(1)));
        fields.put("header offset", "0");
        fields.put("file type", "ENVI Standard");
        fields.put("data type", Integer.toString(type.codeIn(EnviLayout.TYPES)));
        fields.put("interleave", "bsq");
        fields.put("byte order", "0");
        description.envi().forEach((key, value) -> {
            if (!EnviLayout.KEYS.contains(key)) {
                boolean list = value.startsWith("{") && !key.equals("map info") && !value.contains("[");
                fields.put(key, list ? LONG_LINE.matcher(value).replaceAll("$1\n") : value);
            }
        });
        double nodata = description.coding().marker();
        if (!Double.isNaN(nodata) && !type.hasNan()) {
            fields.put(Description.IGNORE_VALUE, Attribute.spell(nodata, type));
        } else if (description.coding().masked()) {
            fields.putIfAbsent(Description.IGNORE_VALUE, Attribute.spell(nodata));
        }
        return new RawOutput(
                new Raster(shape, type, LITTLE_ENDIAN, order),
                new byte[0],
                0,
                EnviHeader.format(fields).getBytes(UTF_8),
                kept(shape, type, fields),
                null);
    }

    /** Returns what other programs find in a header. They skip the fields that only starq knows. */
    private static Set<Meaning> kept(Shape shape, NumberType type, Map<String, String> fields) {
        Map<String, String> known = new LinkedHashMap<>(fields);
        known.remove(Metadata.ALPHA);
        if (known.remove(Georeference.SHEARED) != null) {
            known.remove(Georeference.EPSG);
        }
        Set<Meaning> kept = Meaning.in(new Description("", shape, type, known));
        if (!Georeference.of(fields).map(Georeference::isKnownToEnvi).orElse(true)) {
            kept.remove(Meaning.SYSTEM);
        }
        return kept;
    }
}
