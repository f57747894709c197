package dev.starq.io.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Raster;
import dev.starq.io.internal.array.Shape;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** Lists the dense numeric variables of a MAT file of version 5 to 7: a header, then one tagged element for each. */
final class Mat5 {

    static final int HEADER = 128;
    static final int MATRIX = 14;
    static final int COMPLEX_FLAG = 0x800;
    static final int LOGICAL_FLAG = 0x200;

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
    private static final int MAX_FIELD = 4096;

    /** A small element has its data inside the tag. */
    private record Tag(int type, long length, InputStream data, int padding) {}

    private final Path file;
    private final ByteOrder order;

    private Mat5(Path file, ByteOrder order) {
        this.file = file;
        this.order = order;
    }

    /** 1 for versions 5 to 7, 2 for version 7.3, and 0 for any other file. */
    static int level(byte[] start) {
        if (start.length < HEADER) {
            return 0;
        }
        return start[126] == 'I' && start[127] == 'M'
                ? start[125]
                : start[126] == 'M' && start[127] == 'I' ? start[124] : 0;
    }

    static List<Variable> list(Path file, byte[] start) throws IOException {
        return new Mat5(file, start[126] == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN).list();
    }

    private List<Variable> list() throws IOException {
        List<Variable> variables = new ArrayList<>();
        long size = Files.size(file);
        for (long position = HEADER; position + 8 <= size; ) {
            Tag element;
            try (InputStream in = openAt(position)) {
                element = readTag(in);
            }
            long start = position + 8;
            if (element.length > size - start) {
                throw new FormatException("the file is truncated: a variable claims " + element.length + " bytes, but "
                        + (size - start) + " remain");
            }
            if (element.type == MATRIX || element.type == COMPRESSED) {
                try (InputStream in = open(element, start)) {
                    Description description = describe(in);
                    if (description != null) {
                        // MATLAB stores whole numbers in the narrowest type, which tells more than the class double.
                        NumberType type = description.type() == NumberType.FLOAT64
                                ? STORAGE.getOrDefault(readTag(in).type, NumberType.FLOAT64)
                                : description.type();
                        variables.add(new Variable(
                                new Description(description.name(), description.shape(), type),
                                target -> load(element, start, description, target)));
                    }
                }
            }
            position = start + element.length + (element.type == COMPRESSED ? 0 : element.padding);
        }
        return variables;
    }

    /** Reads up to the numbers. Null for text, cells, structures, sparse matrices and MATLAB's unnamed records. */
    private @Nullable Description describe(InputStream in) throws IOException {
        int flags = field(in, 4).getInt();
        NumberType type = (flags & LOGICAL_FLAG) != 0 && CLASSES.containsKey(flags & 0xff)
                ? NumberType.BOOL
                : CLASSES.get(flags & 0xff);
        if (type == null) {
            return null;
        }
        ByteBuffer dimensions = field(in, 4);
        long[] sizes = new long[dimensions.remaining() / 4];
        for (int i = 0; i < sizes.length; i++) {
            sizes[i] = dimensions.getInt();
        }
        String name = new String(field(in, 0).array(), UTF_8);
        return name.isEmpty()
                ? null
                : new Description(name, Shape.claimed(sizes), (flags & COMPLEX_FLAG) != 0 ? type.complex() : type);
    }

    private void load(Tag element, long start, Description description, Variable.Target target) throws IOException {
        try (InputStream in = open(element, start)) {
            describe(in);
            Grid grid = null;
            for (int part = 0; part < description.type().parts(); part++) {
                Tag numbers = readTag(in);
                NumberType stored = STORAGE.get(numbers.type);
                if (stored == null) {
                    throw new FormatException(
                            "the variable " + description.name() + " has the unknown storage type " + numbers.type);
                }
                Raster raster = Raster.of(description.shape(), stored, order, true);
                String holder = "the variable " + description.name();
                raster.requireBytes(
                        element.type == COMPRESSED ? numbers.length : Math.min(numbers.length, element.length), holder);
                Limits.requireInflatedBytes(raster, element.length, () -> open(element, start), holder);
                grid = grid == null ? target.allocate() : grid;
                raster.read(numbers.data, grid.part(part));
                in.readNBytes(numbers.padding);
            }
            if (element.type == COMPRESSED) {
                // The checksum stands at the end.
                in.transferTo(OutputStream.nullOutputStream());
            }
        }
    }

    /** The contents of a variable's element, inflated if need be. */
    private InputStream open(Tag element, long start) throws IOException {
        InputStream in = openAt(start);
        if (element.type != COMPRESSED) {
            return in;
        }
        InputStream inflated = new InflaterInputStream(in);
        try {
            readTag(inflated);
            return inflated;
        } catch (IOException e) {
            inflated.close();
            throw e;
        }
    }

    private InputStream openAt(long position) throws IOException {
        InputStream in = Files.newInputStream(file);
        in.skipNBytes(position);
        return new BufferedInputStream(in);
    }

    private Tag readTag(InputStream in) throws IOException {
        ByteBuffer tag = bytes(in, 8);
        int first = tag.getInt();
        if (first >>> 16 != 0) {
            return new Tag(
                    first & 0xffff,
                    Math.min(4, first >>> 16),
                    new ByteArrayInputStream(new byte[] {tag.get(), tag.get(), tag.get(), tag.get()}),
                    0);
        }
        long length = Integer.toUnsignedLong(tag.getInt());
        return new Tag(first, length, in, (int) (-length & 7));
    }

    private ByteBuffer field(InputStream in, int leastBytes) throws IOException {
        Tag tag = readTag(in);
        if (tag.length < leastBytes || tag.length > MAX_FIELD) {
            throw new FormatException("the header of a variable is damaged: a field claims " + tag.length + " bytes");
        }
        ByteBuffer data = bytes(tag.data, (int) tag.length);
        in.skipNBytes(tag.padding);
        return data;
    }

    private ByteBuffer bytes(InputStream in, int count) throws IOException {
        byte[] data = in.readNBytes(count);
        if (data.length < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(data).order(order);
    }
}
