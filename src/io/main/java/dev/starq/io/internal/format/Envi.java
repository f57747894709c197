package dev.starq.io.internal.format;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;

/** An ENVI image: a text header beside a file of raw numbers. The axes are lines, samples and bands. */
final class Envi {

    static final Map<Integer, NumberType> TYPES = Map.ofEntries(
            Map.entry(1, NumberType.UINT8),
            Map.entry(2, NumberType.INT16),
            Map.entry(3, NumberType.INT32),
            Map.entry(4, NumberType.FLOAT32),
            Map.entry(5, NumberType.FLOAT64),
            Map.entry(6, NumberType.COMPLEX64),
            Map.entry(9, NumberType.COMPLEX128),
            Map.entry(12, NumberType.UINT16),
            Map.entry(13, NumberType.UINT32),
            Map.entry(14, NumberType.INT64),
            Map.entry(15, NumberType.UINT64));

    private static final List<String> LAYOUT_KEYS = List.of(
            "lines",
            "samples",
            "bands",
            "data type",
            "interleave",
            "byte order",
            "header offset",
            "file compression",
            "file type");

    private static final List<String> DATA_SUFFIXES = Stream.of(
                    "", ".img", ".raw", ".dat", ".bsq", ".bil", ".bip", ".bin", ".sli")
            .flatMap(suffix -> Stream.of(suffix, suffix + ".gz"))
            .toList();

    private static final int MAX_HEADER = 1 << 24;

    private Envi() {}

    /** Empty if no header lies beside the file. */
    static Optional<RawInput> ofData(Folder folder, String data) throws IOException {
        String name = data.replaceFirst("(?i)\\.gz$", "");
        Optional<String> header = sibling(folder, data, List.of(name + ".hdr", stem(name) + ".hdr"));
        return header.isEmpty() ? Optional.empty() : Optional.of(open(folder, header.get(), data));
    }

    static RawInput ofHeader(Folder folder, String header) throws IOException {
        String stem = stem(header);
        Optional<String> data = sibling(
                folder,
                header,
                DATA_SUFFIXES.stream().map(suffix -> stem + suffix).toList());
        if (data.isEmpty()) {
            throw new FormatException("no data file lies beside the header: looked for " + stem
                    + " alone and with .img, .raw, .dat, .bsq, .bil, .bip, .bin or .sli; name the data file instead");
        }
        return open(folder, header, data.get());
    }

    private static RawInput open(Folder folder, String header, String data) throws IOException {
        if (folder.size(header) > MAX_HEADER) {
            throw new FormatException("the ENVI header is larger than the limit of " + MAX_HEADER + " bytes");
        }
        Map<String, String> fields;
        try (InputStream in = folder.open(header)) {
            fields = EnviHeader.parse(EnviHeader.decode(in.readAllBytes()));
        }
        Raster raster = raster(fields);
        long offset = number(fields, "header offset", 0);
        boolean zipped = number(fields, "file compression", 0) == 1
                || data.toLowerCase(Locale.ROOT).endsWith(".gz");
        if (!zipped) {
            raster.requireBytes(folder.size(data) - offset, "the data file " + data);
        }
        fields.keySet().removeAll(LAYOUT_KEYS);
        Description description = new Description("", raster.shape(), raster.type(), fields);
        return new RawInput(description, raster, offset, zipped, List.of(header, data));
    }

    private static Raster raster(Map<String, String> fields) throws FormatException {
        Shape shape =
                Shape.claimed(number(fields, "lines", -1), number(fields, "samples", -1), number(fields, "bands", 1));
        long code = number(fields, "data type", -1), byteOrder = number(fields, "byte order", 0);
        NumberType type = TYPES.get(Math.clamp(code, 0, Integer.MAX_VALUE));
        if (type == null || byteOrder > 1) {
            throw new FormatException(
                    type == null
                            ? "ENVI data type " + code + " is unknown"
                            : "the byte order must be 0 or 1, but is " + byteOrder);
        }
        String interleave = bare(fields.getOrDefault("interleave", "bsq")).toLowerCase(Locale.ROOT);
        int[] order = switch (interleave) {
            case "bsq" -> new int[] {1, 0, 2};
            case "bil" -> new int[] {1, 2, 0};
            case "bip" -> new int[] {2, 1, 0};
            default -> throw new FormatException("the interleave must be bsq, bil or bip, but is '" + interleave + "'");
        };
        return new Raster(shape, type, byteOrder == 0 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN, order);
    }

    /** A whole number that is not negative. A negative default makes the key required. */
    private static long number(Map<String, String> fields, String key, long absent) throws FormatException {
        String value = fields.get(key);
        if (value == null && absent < 0) {
            throw new FormatException("the ENVI header has no '" + key + "'");
        }
        if (value != null && !bare(value).matches("\\+?[0-9]{1,18}")) {
            throw new FormatException(
                    "'" + key + "' in the ENVI header must be a whole number, but is '" + value + "'");
        }
        return value == null ? absent : Long.parseLong(bare(value));
    }

    /** A single value without braces, quotes or a comment after it. */
    static String bare(String value) {
        return value.replaceFirst("(?s);.*", "").replaceAll("[{}\"]", "").strip();
    }

    static String stem(String name) {
        return name.replaceFirst("\\.[^.]*$", "");
    }

    /** The first of some names that exists beside a file, in any letter case. */
    private static Optional<String> sibling(Folder folder, String file, List<String> names) throws IOException {
        for (String name : names) {
            if (!name.equals(file) && folder.isFile(name)) {
                return Optional.of(name);
            }
        }
        for (String name : new TreeSet<>(folder.names())) {
            if (!name.equals(file) && names.stream().anyMatch(name::equalsIgnoreCase) && folder.isFile(name)) {
                return Optional.of(name);
            }
        }
        return Optional.empty();
    }
}
