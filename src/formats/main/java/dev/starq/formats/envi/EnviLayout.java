package dev.starq.formats.envi;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Metadata;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Folder;
import dev.starq.formats.storage.ChunkedArray;
import dev.starq.formats.storage.RawArray;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** What the fields of an ENVI header say of its data file. */
record EnviLayout(Map<String, String> fields) {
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

    private static final String MAJOR = "major frame offsets", MINOR = "minor frame offsets";

    /** These keys describe the file, not the scene. */
    static final List<String> KEYS = List.of(
            "lines",
            "samples",
            "bands",
            "data type",
            "interleave",
            "byte order",
            "header offset",
            "file compression",
            "file type",
            MAJOR,
            MINOR);

    /** ENVI also writes headers for files in these formats. Instruments put all kinds of words there for raw numbers. */
    private static final Pattern NOT_RAW = Pattern.compile(
            "(?i)meta|virtual|hdf|netcdf|jpe?g|png|bmp|gif|nitf|erdas|\\bpci|ceos|radarsat|mrsid|ecw|envisat|\\bpds|dted|avhrr|grib");

    private static final int MAX_HEADER = 1 << 24;

    static EnviLayout read(Folder folder, String header) throws IOException {
        if (folder.size(header) > MAX_HEADER) {
            throw new BadFileException("the ENVI header is larger than the limit of " + MAX_HEADER + " bytes");
        }
        try (InputStream in = folder.open(header)) {
            Map<String, String> fields = EnviHeader.parse(EnviHeader.decode(in.readAllBytes()));
            String type = bare(fields.getOrDefault("file type", ""));
            if (NOT_RAW.matcher(type).find()) {
                throw new BadFileException(
                        "its file type is '" + type
                                + "', so the data file is not raw numbers; name that file itself, or convert it with: gdal_translate -of ENVI");
            }
            return new EnviLayout(fields);
        }
    }

    boolean isTiff() {
        return fields.getOrDefault("file type", "").toLowerCase(Locale.ROOT).contains("tiff");
    }

    boolean isZipped(String data) throws BadFileException {
        return number("file compression", 0) == 1
                || data.toLowerCase(Locale.ROOT).endsWith(".gz");
    }

    boolean hasGaps() throws BadFileException {
        return Arrays.stream(gaps(MAJOR)).sum() + Arrays.stream(gaps(MINOR)).sum() > 0;
    }

    Description description() throws BadFileException {
        Raster raster = array().raster();
        return new Description("", raster.shape(), raster.type(), scene());
    }

    /** Returns the description of a file in another format, with what this header adds. */
    Description over(Description own) {
        Metadata metadata = own.metadata();
        Map<String, String> all = new LinkedHashMap<>(metadata.fields());
        all.putAll(scene());
        return own.with(new Metadata(metadata.axes(), all, metadata.tiffTags(), metadata.annotations()))
                .with(own.coding()
                        .withNodata(Attribute.parse(all.getOrDefault(Description.IGNORE_VALUE, "")), own.type(), true));
    }

    /** Returns the array of the numbers, as if there were no gaps. */
    RawArray array() throws BadFileException {
        Shape shape = Shape.claimed(number("lines", -1), number("samples", -1), number("bands", 1));
        long code = number("data type", -1), byteOrder = number("byte order", 0);
        NumberType type = TYPES.get(Math.clamp(code, 0, Integer.MAX_VALUE));
        if (type == null || byteOrder > 1) {
            throw new BadFileException(
                    type == null
                            ? "ENVI data type " + code + " is unknown"
                            : "the byte order must be 0 or 1, but is " + byteOrder);
        }
        String interleave = bare(fields.getOrDefault("interleave", "bsq")).toLowerCase(Locale.ROOT);
        int[] order = switch (interleave) {
            case "bsq" -> new int[] {1, 0, 2};
            case "bil" -> new int[] {1, 2, 0};
            case "bip" -> new int[] {2, 1, 0};
            default ->
                throw new BadFileException("the interleave must be bsq, bil or bip, but is '" + interleave + "'");
        };
        return new RawArray(
                new Raster(shape, type, byteOrder == 0 ? LITTLE_ENDIAN : BIG_ENDIAN, order),
                number("header offset", 0));
    }

    /** A major frame is one step along the slowest axis, and a minor one along the next. Each has a gap before and after it. */
    ChunkedArray frames(Path data) throws IOException {
        RawArray array = array();
        Raster raster = array.raster();
        int[] order = raster.order();
        long[] major = gaps(MAJOR), minor = gaps(MINOR);
        int each = minor[0] + minor[1] > 0 ? raster.shape().size(order[1]) : 1;
        Shape frame =
                raster.shape().with(order[2], 1).with(order[1], raster.shape().size(order[1]) / Math.max(1, each));
        long minorStep = raster.resized(frame).bytes() + minor[0] + minor[1],
                majorStep = each * minorStep + major[0] + major[1];
        long needed =
                array.offset() + Math.multiplyExact(majorStep, raster.shape().size(order[2]));
        // Programs differ in what a frame is, so the length must confirm this reading. The last gap may be absent.
        if (Files.size(data) != needed && Files.size(data) != needed - major[1]) {
            throw new BadFileException("with its frame offsets the data file should have " + needed
                    + " bytes, but it has " + Files.size(data));
        }
        return new ChunkedArray(
                data,
                raster.shape(),
                raster.resized(frame).withType(raster.type().real()),
                raster.type().parts(),
                chunk -> array.offset() + chunk / each * majorStep + major[0] + chunk % each * minorStep + minor[0]);
    }

    private Map<String, String> scene() {
        Map<String, String> scene = new LinkedHashMap<>(fields);
        scene.keySet().removeAll(KEYS);
        return scene;
    }

    private long[] gaps(String key) throws BadFileException {
        List<String> items = fields.containsKey(key) ? Metadata.items(fields, key) : List.of("0", "0");
        if (items.equals(List.of("0")) || items.equals(List.of(""))) {
            return new long[2];
        }
        if (items.size() != 2 || !items.stream().allMatch(item -> item.matches("\\d{1,9}"))) {
            throw new BadFileException(
                    "'" + key + "' in the ENVI header must be two whole numbers, but is '" + fields.get(key) + "'");
        }
        return items.stream().mapToLong(Long::parseLong).toArray();
    }

    /** Returns a whole number that is not negative. A negative default makes the key required. */
    private long number(String key, long absent) throws BadFileException {
        String value = fields.get(key);
        if (value == null && absent < 0) {
            throw new BadFileException("the ENVI header has no '" + key + "'");
        }
        if (value != null && !bare(value).matches("\\+?[0-9]{1,18}")) {
            throw new BadFileException(
                    "'" + key + "' in the ENVI header must be a whole number, but is '" + value + "'");
        }
        return value == null ? absent : Long.parseLong(bare(value));
    }

    /** Returns a single value without braces, quotes or a comment after it. */
    private static String bare(String value) {
        return value.replaceFirst("(?s);.*", "").replaceAll("[{}\"]", "").strip();
    }
}
