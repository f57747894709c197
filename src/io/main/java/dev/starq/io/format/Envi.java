package dev.starq.io.format;

import dev.starq.io.array.Description;
import dev.starq.io.array.FormatException;
import dev.starq.io.array.Limits;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Raster;
import dev.starq.io.array.Shape;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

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

    /** The header that belongs to a data file. */
    static Optional<Path> headerOf(Path data) throws IOException {
        String name = data.getFileName().toString().replaceFirst("(?i)\\.gz$", "");
        return sibling(data, List.of(name + ".hdr", stem(name) + ".hdr"));
    }

    static Path dataOf(Path header) throws IOException {
        String stem = stem(header.getFileName().toString());
        return sibling(
                        header,
                        DATA_SUFFIXES.stream().map(suffix -> stem + suffix).toList())
                .orElseThrow(
                        () -> new FormatException(
                                "no data file lies beside the header: looked for " + stem
                                        + " alone and with .img, .raw, .dat, .bsq, .bil, .bip, .bin or .sli; name the data file instead"));
    }

    static Variable open(Path header, Path data) throws IOException {
        if (Files.size(header) > MAX_HEADER) {
            throw new FormatException("the ENVI header is larger than the limit of " + MAX_HEADER + " bytes");
        }
        Map<String, String> fields = EnviHeader.parse(EnviHeader.decode(Files.readAllBytes(header)));
        Raster raster = raster(fields);
        long offset = number(fields, "header offset", 0), size = Files.size(data);
        boolean zipped = number(fields, "file compression", 0) == 1
                || data.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
        String holder = "the data file " + data.getFileName();
        if (!zipped) {
            raster.requireBytes(size - offset, holder);
        }
        Limits.Source source =
                () -> zipped ? new GZIPInputStream(Files.newInputStream(data), 1 << 16) : Files.newInputStream(data);
        fields.keySet().removeAll(LAYOUT_KEYS);
        return new Variable(new Description("", raster.shape(), raster.type(), fields), target -> {
            Limits.requireInflatedBytes(raster, size, source, holder);
            try (InputStream in = source.open()) {
                in.skipNBytes(offset);
                raster.read(in, target.allocate());
                // Reaching the end checks gzip's checksum.
                in.readNBytes(1);
            }
        });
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
    private static Optional<Path> sibling(Path file, List<String> names) throws IOException {
        Optional<Path> exact = names.stream()
                .map(file::resolveSibling)
                .filter(other -> !other.equals(file) && Files.isRegularFile(other))
                .findFirst();
        if (exact.isPresent()) {
            return exact;
        }
        try (Stream<Path> listing = Files.list(file.toAbsolutePath().resolveSibling(""))) {
            return listing.filter(
                            other -> !other.getFileName().equals(file.getFileName()) && Files.isRegularFile(other))
                    .filter(other -> names.stream().anyMatch(other.getFileName().toString()::equalsIgnoreCase))
                    .sorted()
                    .findFirst();
        }
    }
}
