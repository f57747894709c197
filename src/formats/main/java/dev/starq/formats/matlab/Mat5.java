package dev.starq.formats.matlab;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Limits;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Contents;
import dev.starq.formats.storage.Variable;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;

/** The dense numeric arrays of a MAT file of version 5 to 7, under the names that MATLAB would index them by. */
final class Mat5 {

    static final int HEADER = 128, MATRIX = 14, COMPLEX_FLAG = 0x800, LOGICAL_FLAG = 0x200;

    /** How numbers are stored, which may be narrower than their class. */
    static final Map<Integer, NumberType> STORAGE = Map.of(
            1,
            NumberType.INT8,
            2,
            NumberType.UINT8,
            3,
            NumberType.INT16,
            4,
            NumberType.UINT16,
            5,
            NumberType.INT32,
            6,
            NumberType.UINT32,
            7,
            NumberType.FLOAT32,
            9,
            NumberType.FLOAT64,
            12,
            NumberType.INT64,
            13,
            NumberType.UINT64);

    static final Map<Integer, NumberType> CLASSES = Map.of(
            6,
            NumberType.FLOAT64,
            7,
            NumberType.FLOAT32,
            8,
            NumberType.INT8,
            9,
            NumberType.UINT8,
            10,
            NumberType.INT16,
            11,
            NumberType.UINT16,
            12,
            NumberType.INT32,
            13,
            NumberType.UINT32,
            14,
            NumberType.INT64,
            15,
            NumberType.UINT64);

    private static final int COMPRESSED = 15;

    /** The classes that are not numeric. */
    private static final int CELL = 1, STRUCT = 2, OBJECT = 3, SPARSE = 5, OPAQUE = 17;

    private static final int MAX_DEPTH = 16, MAX_ENTRIES = 1 << 17;

    /** A variable of the file: where its tag stands, and the length that follows it. */
    private record Element(long position, long length, boolean compressed) {}

    private final Path file;
    private final ByteOrder order;
    private final List<Contents.Entry> entries = new ArrayList<>();
    private final Map<String, String> unread = new LinkedHashMap<>();

    Mat5(Path file, ByteOrder order) {
        this.file = file;
        this.order = order;
    }

    Contents list() throws IOException {
        long size = Files.size(file);
        for (long position = HEADER; position + 8 <= size; ) {
            ElementStream.Tag tag;
            try (ElementStream in = open(new Element(position, 0, false))) {
                tag = in.tag();
            }
            if (tag.length() > size - position - 8) {
                throw new BadFileException("the file is truncated: a variable claims " + tag.length() + " bytes, but "
                        + (size - position - 8) + " remain");
            }
            Element element = new Element(position, tag.length(), tag.type() == COMPRESSED);
            if (tag.type() == MATRIX || element.compressed) {
                try (ElementStream in = open(element)) {
                    visit(in, element, "", 0);
                }
            }
            position += 8 + tag.length() + (element.compressed ? 0 : tag.padding());
        }
        return new Contents("MAT v5/v7", entries, List.of(file), unread);
    }

    /**
     * Lists the array that starts in a stream, and returns where it ends.
     *
     * @param given empty for a variable, which has a name of its own
     */
    private long visit(ElementStream in, Element element, String given, int depth) throws IOException {
        long length = in.tag().length(), end = in.position() + length;
        if (length == 0) {
            return end;
        }
        int flags = in.field(4).getInt(), kind = flags & 0xff;
        long[] sizes = kind == OPAQUE
                ? new long[0]
                : Arrays.stream(NumberType.INT32.decode(in.field(4)))
                        .mapToLong(size -> (long) size)
                        .toArray();
        String own = new String(in.field(0).array(), UTF_8), name = given.isEmpty() ? own : given;
        // MATLAB keeps the insides of its objects in a variable without a name.
        if (name.isEmpty()) {
            return end;
        }
        if (depth > MAX_DEPTH || entries.size() + unread.size() > MAX_ENTRIES) {
            unread.putIfAbsent(name.replaceFirst("\\W.*", ""), "it is nested too deeply, or has too many parts");
        } else if (kind == CELL || kind == STRUCT) {
            List<String> fields = kind == CELL ? List.of("") : fieldNames(in);
            long count = fields.isEmpty() ? 0 : Shape.claimed(sizes).count();
            for (long i = 1; i <= count; i++) {
                for (String field : fields) {
                    in.skipTo(visit(
                            in,
                            element,
                            name + (kind == CELL ? "{" + i + "}" : (count > 1 ? "(" + i + ")." : ".") + field),
                            depth + 1));
                }
            }
        } else if (CLASSES.containsKey(kind)) {
            add(
                    in,
                    element,
                    new Description(name, Shape.claimed(sizes), Objects.requireNonNull(CLASSES.get(kind))),
                    flags,
                    depth > 0);
        } else if (kind == SPARSE || kind == OBJECT || kind == OPAQUE) {
            unread.put(name, kind == SPARSE ? "it is sparse" : "it is an object");
        }
        return end;
    }

    private static List<String> fieldNames(ElementStream in) throws IOException {
        int width = Math.max(1, in.field(4).getInt());
        byte[] names = in.field(0).array();
        return IntStream.range(0, names.length / width)
                .mapToObj(i -> new String(names, i * width, width, UTF_8).replaceFirst("(?s)\0.*", ""))
                .toList();
    }

    private void add(ElementStream in, Element element, Description declared, int flags, boolean nested)
            throws IOException {
        long numbers = in.position();
        NumberType type = (flags & LOGICAL_FLAG) != 0 ? NumberType.BOOL : declared.type();
        if ((flags & COMPLEX_FLAG) != 0) {
            type = type.complex();
        } else if (type == NumberType.FLOAT64) {
            // MATLAB stores whole numbers in the narrowest type, which tells more than the class double.
            type = STORAGE.getOrDefault(in.tag().type(), type);
        }
        Description description = new Description(declared.name(), declared.shape(), type);
        entries.add(new Contents.Entry(
                description.name(),
                description.shape(),
                type,
                nested,
                () -> Variable.loaded(description, target -> load(element, numbers, description, target))));
    }

    private void load(Element element, long start, Description description, Variable.Target target) throws IOException {
        String holder = "the variable " + description.name();
        try (ElementStream in = open(element)) {
            in.skipTo(start);
            Grid grid = null;
            for (int part = 0; part < description.type().parts(); part++) {
                ElementStream.Tag numbers = in.tag();
                NumberType stored = STORAGE.get(numbers.type());
                if (stored == null) {
                    throw new BadFileException(holder + " has the unknown storage type " + numbers.type());
                }
                Raster raster = Raster.of(description.shape(), stored, order, true);
                raster.requireBytes(
                        element.compressed ? numbers.length() : Math.min(numbers.length(), element.length), holder);
                Limits.requireInflatedBytes(raster, element.length, () -> open(element), holder);
                grid = grid == null ? target.allocate() : grid;
                raster.read(numbers.data(), grid.part(part));
                in.readNBytes(numbers.padding());
            }
            if (element.compressed) {
                // The checksum stands at the end.
                in.transferTo(OutputStream.nullOutputStream());
            }
        }
    }

    /** Opens a variable from the tag of its array on, inflated if need be. */
    private ElementStream open(Element element) throws IOException {
        SeekableByteChannel channel =
                Files.newByteChannel(file).position(element.position + (element.compressed ? 8 : 0));
        InputStream in = new BufferedInputStream(Channels.newInputStream(channel));
        return new ElementStream(element.compressed ? new InflaterInputStream(in) : in, order);
    }
}
