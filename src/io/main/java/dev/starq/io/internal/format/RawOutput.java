package dev.starq.io.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Npy;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * A .npy or ENVI array that is about to be written: a plain run of numbers, whose parts can go in any order.
 *
 * @param header for .npy the start of the data file, and for ENVI a file of its own
 * @param names of the files; the first takes the numbers
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RawOutput(Raster raster, byte[] header, List<String> names) {

    private static final Pattern ENVI = Pattern.compile("(?is).*\\.(hdr|img|dat|raw|bsq)");

    /** The files that a name stands for; none if it names another format. */
    public static List<String> namesOf(String name) {
        String lower = name.toLowerCase(Locale.ROOT), stem = Envi.stem(name);
        if (!ENVI.matcher(name).matches()) {
            return lower.endsWith(".npy") ? List.of(name) : List.of();
        }
        return lower.endsWith(".hdr") ? List.of(stem + ".img", name) : List.of(name, stem + ".hdr");
    }

    /** A format that lacks the type takes the next wider one. */
    public static RawOutput of(List<String> names, Description description, NumberType type) throws IOException {
        if (names.size() > 1) {
            return envi(names, description, type);
        }
        ByteArrayOutputStream header = new ByteArrayOutputStream();
        Raster raster = Npy.writeHeader(description.shape(), type, header);
        return new RawOutput(raster, header.toByteArray(), names);
    }

    /** What stands before the numbers in their file. */
    public byte[] prefix() {
        return names.size() > 1 ? new byte[0] : header;
    }

    /** Band by band. Further axes are folded into the bands. */
    private static RawOutput envi(List<String> names, Description description, NumberType wanted) {
        NumberType type = switch (wanted) {
            case BOOL -> NumberType.UINT8;
            case INT8 -> NumberType.INT16;
            case FLOAT16 -> NumberType.FLOAT32;
            default -> wanted;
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
        fields.put("data type", Integer.toString(MatWriter.code(Envi.TYPES, type)));
        fields.put("interleave", "bsq");
        fields.put("byte order", "0");
        description.envi().forEach(fields::putIfAbsent);
        return new RawOutput(
                new Raster(shape, type, ByteOrder.LITTLE_ENDIAN, order),
                EnviHeader.format(fields).getBytes(UTF_8),
                names);
    }
}
