package dev.starq.formats.netcdf;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.file.FileBytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The header of a classic NetCDF file, in version 1, 2 (64-bit offsets) or 5 (64-bit data). */
final class Header {

    /**
     * A variable.
     *
     * @param type null for text
     * @param records whether its first axis is the unlimited one, along which the variables take turns in the file
     */
    record Item(
            String name,
            List<String> dimensions,
            Shape shape,
            @Nullable NumberType type,
            Map<String, Attribute> attributes,
            boolean records,
            long start) {

        long bytesPerRecord() {
            return (records ? shape.with(0, 1) : shape).count() * (type == null ? 1 : type.bytes());
        }
    }

    static final int DIMENSIONS = 10, VARIABLES = 11, ATTRIBUTES = 12, TEXT = 2, WIDE = 5;

    static final Map<Integer, NumberType> TYPES = Map.of(
            1,
            NumberType.INT8,
            3,
            NumberType.INT16,
            4,
            NumberType.INT32,
            5,
            NumberType.FLOAT32,
            6,
            NumberType.FLOAT64,
            7,
            NumberType.UINT8,
            8,
            NumberType.UINT16,
            9,
            NumberType.UINT32,
            10,
            NumberType.INT64,
            11,
            NumberType.UINT64);

    final Map<String, Attribute> globals = new LinkedHashMap<>();
    final Map<String, Item> items = new LinkedHashMap<>();
    private final FileBytes file;
    private final int version;
    private long position = 4;

    private Header(FileBytes file, int version) {
        this.file = file;
        this.version = version;
    }

    static boolean matches(String start) {
        return Stream.of("CDF\1", "CDF\2", "CDF\5").anyMatch(start::startsWith);
    }

    static Header read(FileBytes file) throws IOException {
        Header header = new Header(file, file.read(0, 4)[3]);
        header.readLists();
        return header;
    }

    /** Returns the distance from one record to the next. A single variable is not padded. */
    long recordBytes() {
        long[] each = items.values().stream()
                .filter(Item::records)
                .mapToLong(Item::bytesPerRecord)
                .toArray();
        return each.length == 1
                ? each[0]
                : Arrays.stream(each).map(Header::padded).reduce(0, Math::addExact);
    }

    static long padded(long bytes) {
        return (bytes + 3) & -4;
    }

    private void readLists() throws IOException {
        long records = count();
        if (records == (version == WIDE ? -1 : 0xffffffffL)) {
            throw new BadFileException(
                    "the NetCDF file was streamed, and does not say how many records it has; rewrite it with: nccopy");
        }
        List<String> names = new ArrayList<>();
        List<Long> sizes = new ArrayList<>();
        for (long i = list(DIMENSIONS); i > 0; i--) {
            names.add(text(count()));
            sizes.add(count());
        }
        globals.putAll(attributes());
        for (long i = list(VARIABLES); i > 0; i--) {
            String name = text(count());
            List<Integer> axes = new ArrayList<>();
            for (long axis = count(); axis > 0 && axes.size() <= Shape.MAX_AXES; axis--) {
                axes.add((int) Objects.checkIndex(count(), (long) names.size()));
            }
            Shape shape = Shape.claimed(axes.stream()
                    .mapToLong(axis -> sizes.get(axis) == 0 ? records : sizes.get(axis))
                    .toArray());
            Map<String, Attribute> attributes = attributes();
            NumberType type = type();
            // The size that stands here is capped at 4 GB, and follows from the shape anyway.
            count();
            items.put(
                    name,
                    new Item(
                            name,
                            axes.stream().map(names::get).toList(),
                            shape,
                            type,
                            attributes,
                            !axes.isEmpty() && sizes.get(axes.getFirst()) == 0,
                            number(version == 1 ? 4 : 8)));
        }
    }

    private Map<String, Attribute> attributes() throws IOException {
        Map<String, Attribute> attributes = new LinkedHashMap<>();
        for (long i = list(ATTRIBUTES); i > 0; i--) {
            String name = text(count());
            NumberType type = type();
            long count = count();
            if (type != null) {
                file.require(position, count);
                Claims.requireHeap("the attribute " + name, 32.0 * (double) count);
            }
            attributes.put(
                    name,
                    type == null
                            ? Attribute.of(text(count))
                            : Attribute.of(type, type.decode(ByteBuffer.wrap(bytes(count * type.bytes())))));
        }
        return attributes;
    }

    /** Reads the length of a list, which may be absent. */
    private long list(int tag) throws IOException {
        long found = number(4), count = count();
        if (found != tag && (found != 0 || count != 0)) {
            throw new BadFileException("the NetCDF header is damaged before byte " + position);
        }
        return count;
    }

    private @Nullable NumberType type() throws IOException {
        int code = (int) number(4);
        if (code != TEXT && !TYPES.containsKey(code)) {
            throw new BadFileException("the NetCDF header is damaged: it has no type " + code);
        }
        return TYPES.get(code);
    }

    private long count() throws IOException {
        return number(version == WIDE ? 8 : 4);
    }

    private long number(int width) throws IOException {
        ByteBuffer in = ByteBuffer.wrap(bytes(width));
        return width == 8 ? in.getLong() : Integer.toUnsignedLong(in.getInt());
    }

    private String text(long length) throws IOException {
        return new String(bytes(length), UTF_8).replaceFirst("(?s)\0.*", "");
    }

    private byte[] bytes(long length) throws IOException {
        byte[] bytes = file.read(position, length);
        position += padded(length);
        return bytes;
    }
}
