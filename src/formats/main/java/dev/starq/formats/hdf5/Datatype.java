package dev.starq.formats.hdf5;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;

import dev.starq.formats.array.NumberType;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The type of the elements of a dataset or an attribute.
 *
 * @param part of a number, or of each part of a complex one
 * @param oddity why numbers of this type cannot be read, for {@link Kind#UNREAD}
 */
record Datatype(Kind kind, long bytes, NumberType part, int parts, ByteOrder order, String oddity) {

    enum Kind {
        NUMBER,
        /** Whole numbers that stand for names, or for truth. */
        LABEL,
        TEXT,
        /** Text, and lists of references, in the global heap. */
        HEAP_TEXT,
        HEAP_REFERENCES,
        REFERENCE,
        UNREAD
    }

    private static final int WHOLE = 0,
            FLOAT = 1,
            STRING = 3,
            BITS = 4,
            COMPOUND = 6,
            POINTER = 7,
            ENUM = 8,
            VARIABLE = 9,
            ARRAY = 10,
            COMPLEX = 11;

    /** This table gives for each size where the exponent starts and its bits, where the mantissa starts and its bits, and the bias. */
    private static final Map<Long, List<Integer>> IEEE =
            Map.of(2L, List.of(10, 5, 0, 10, 15), 4L, List.of(23, 8, 0, 23, 127), 8L, List.of(52, 11, 0, 52, 1023));

    private static final Set<List<String>> COMPLEX_MEMBERS = Set.of(List.of("r", "i"), List.of("real", "imag"));
    private static final int SIGNED = 8, VAX_ORDER = 64;

    static Datatype read(Cursor in) {
        return read(in, true);
    }

    /** @param outer false within another type, where only plain ones are of use */
    private static Datatype read(Cursor in, boolean outer) {
        int first = in.u8(), version = first >> 4, flags = (int) in.unsigned(3);
        long bytes = in.u32();
        int type = first & 0xf;
        if (!outer && type > BITS && type != POINTER) {
            return unread(bytes, "its type is nested");
        }
        return switch (type) {
            case WHOLE, BITS, FLOAT -> number(in, type, flags, bytes);
            case STRING -> of(Kind.TEXT, bytes);
            case POINTER ->
                (flags & 0xf) == 0 && bytes == Long.BYTES
                        ? of(Kind.REFERENCE, bytes)
                        : unread(bytes, "it holds references");
            case VARIABLE ->
                (flags & 0xf) == 1
                        ? of(Kind.HEAP_TEXT, bytes)
                        : read(in, false).kind == Kind.REFERENCE
                                ? of(Kind.HEAP_REFERENCES, bytes)
                                : unread(bytes, "its elements vary in length");
            case ENUM -> labels(in, version, flags & 0xffff);
            case COMPOUND ->
                (flags & 0xffff) == 2 ? pair(in, version, bytes) : unread(bytes, "its elements are records");
            case COMPLEX -> read(in, false).twice(bytes);
            default -> unread(bytes, type == ARRAY ? "its elements are arrays" : "its elements are no numbers");
        };
    }

    boolean isNumeric() {
        return kind == Kind.NUMBER || kind == Kind.LABEL;
    }

    NumberType type() {
        return parts == 1 ? part : part.complex();
    }

    private static Datatype number(Cursor in, int type, int flags, long bytes) {
        int offset = in.u16(), bits = in.u16();
        List<Integer> fields = type == FLOAT ? List.of(in.u8(), in.u8(), in.u8(), in.u8(), (int) in.u32()) : List.of();
        Optional<NumberType> part =
                NumberType.ofCode((type == FLOAT ? "f" : type == WHOLE && (flags & SIGNED) != 0 ? "i" : "u") + bytes);
        if (type == FLOAT && (!fields.equals(IEEE.get(bytes)) || (flags & VAX_ORDER) != 0)) {
            return unread(
                    bytes,
                    "its floats are " + (bytes == 2 && fields.get(1) == 8 ? "bfloat16" : "of " + bits + " bits")
                            + ", not IEEE's float16, float32 or float64");
        }
        if (part.isEmpty() || offset != 0 || bits != Byte.SIZE * bytes) {
            return unread(bytes, "its numbers have " + bits + " bits in " + bytes + " bytes");
        }
        return new Datatype(Kind.NUMBER, bytes, part.get(), 1, (flags & 1) == 0 ? LITTLE_ENDIAN : BIG_ENDIAN, "");
    }

    private static Datatype labels(Cursor in, int version, int count) {
        Datatype base = read(in, false);
        if (base.kind != Kind.NUMBER) {
            return base;
        }
        boolean truth =
                count == 2 && base.bytes == 1 && in.name(version < 3 ? 8 : 1).equals("FALSE");
        return new Datatype(Kind.LABEL, base.bytes, truth ? NumberType.BOOL : base.part, 1, base.order, "");
    }

    private static Datatype pair(Cursor in, int version, long bytes) {
        List<String> names = new ArrayList<>();
        List<Datatype> members = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            names.add(in.name(version < 3 ? 8 : 1));
            long offset = in.unsigned(version < 3 ? 4 : Cursor.widthOf(bytes));
            members.add(read(in.skip(version == 1 ? 28 : 0), false));
            if (members.getLast().kind != Kind.NUMBER || offset != i * bytes / 2) {
                return unread(bytes, "its elements are records");
            }
        }
        return COMPLEX_MEMBERS.contains(names) && members.getFirst().equals(members.getLast())
                ? members.getFirst().twice(bytes)
                : unread(bytes, "its elements are records");
    }

    private Datatype twice(long total) {
        return kind == Kind.NUMBER && total == 2 * bytes
                ? new Datatype(kind, total, part, 2, order, "")
                : unread(total, "its complex numbers have odd parts");
    }

    /** A reference is an address, and so is read as a whole number. */
    private static Datatype of(Kind kind, long bytes) {
        return new Datatype(kind, bytes, NumberType.UINT64, 1, LITTLE_ENDIAN, "it holds no numbers");
    }

    private static Datatype unread(long bytes, String oddity) {
        return new Datatype(Kind.UNREAD, bytes, NumberType.UINT8, 1, LITTLE_ENDIAN, oddity);
    }
}
