package dev.starq.formats.tiff;

import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.file.FileBytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** The tags of one image in a TIFF. Their values are read when they are asked for, while the file is open. */
final class Directory {
    private static final int UNDEFINED = 7, BIG_VERSION = 43;

    /** @param position of the values in the file */
    private record Field(int type, long count, long position) {}

    final ByteOrder order;

    /** This is the place of the directory among all those of the file. */
    final int index;

    private final FileBytes file;
    private final Map<Integer, Field> fields = new HashMap<>();

    private Directory(FileBytes file, ByteOrder order, int index) {
        this.file = file;
        this.order = order;
        this.index = index;
    }

    static List<Directory> all(FileBytes file) throws IOException {
        ByteOrder order = file.read(0, 1)[0] == 'I' ? LITTLE_ENDIAN : BIG_ENDIAN;
        boolean big = file.read(2, 2, order).getShort() == BIG_VERSION;
        int word = big ? 8 : 4, head = big ? 8 : 2, entry = 4 + 2 * word;
        List<Directory> all = new ArrayList<>();
        Set<Long> seen = new HashSet<>();
        for (long at = unsigned(file.read(word, word, order), word); at != 0; ) {
            long count = unsigned(file.read(at, head, order), head);
            if (!seen.add(at) || count < 1 || count > 0xffff) {
                throw new BadFileException(
                        "the TIFF is damaged: its directory at byte " + at + " is empty, endless or met twice");
            }
            ByteBuffer entries = file.read(at + head, count * entry + word, order);
            Directory directory = new Directory(file, order, all.size());
            for (int i = 0; i < count; i++) {
                int tag = (int) unsigned(entries, 2), type = (int) unsigned(entries, 2);
                long values = unsigned(entries, word),
                        inline = at + head + entries.position(),
                        offset = unsigned(entries, word);
                directory.fields.putIfAbsent(
                        tag, new Field(type, values, values >= 0 && values <= word / bytesOf(type) ? inline : offset));
            }
            all.add(directory);
            at = unsigned(entries, word);
        }
        return all;
    }

    boolean has(int tag) {
        return fields.containsKey(tag);
    }

    long count(int tag) {
        return has(tag) ? field(tag).count : 0;
    }

    long number(int tag, long absent) throws IOException {
        return count(tag) == 0 ? absent : (long) numbers(tag)[0];
    }

    /** Returns the numbers of a tag, or none if it is absent. */
    double[] numbers(int tag) throws IOException {
        if (!has(tag)) {
            return new double[0];
        }
        int type = field(tag).type;
        NumberType stored = type == Tag.FRACTION ? NumberType.UINT32 : Tag.TYPES.get(type);
        if (stored == null) {
            throw new BadFileException("the TIFF is damaged: tag " + tag + " holds no numbers");
        }
        double[] numbers = stored.decode(ByteBuffer.wrap(bytes(tag)).order(order));
        return type != Tag.FRACTION
                ? numbers
                : IntStream.range(0, numbers.length / 2)
                        .mapToDouble(i -> numbers[2 * i] / numbers[2 * i + 1])
                        .toArray();
    }

    /** Returns the text of a tag, which is empty if the tag is absent. */
    String text(int tag) throws IOException {
        return new String(bytes(tag), UTF_8).replaceFirst("(?s)\0.*", "");
    }

    byte[] bytes(int tag) throws IOException {
        if (!has(tag)) {
            return new byte[0];
        }
        Field field = field(tag);
        long length = Math.multiplyExact(field.count, bytesOf(field.type));
        file.require(field.position, length);
        Claims.requireHeap("tag " + tag, 16.0 * field.count);
        return file.read(field.position, length);
    }

    Attribute attribute(int tag) throws IOException {
        int type = field(tag).type;
        return type == Tag.TEXT
                ? Attribute.of(text(tag))
                : Attribute.of(Tag.TYPES.getOrDefault(type, NumberType.FLOAT64), numbers(tag));
    }

    private Field field(int tag) {
        return Objects.requireNonNull(fields.get(tag));
    }

    private static int bytesOf(int type) {
        return type == Tag.TEXT || type == UNDEFINED
                ? 1
                : Tag.TYPES.getOrDefault(type, NumberType.FLOAT64).bytes();
    }

    private static long unsigned(ByteBuffer in, int bytes) {
        return bytes == 2
                ? Short.toUnsignedLong(in.getShort())
                : bytes == 4 ? Integer.toUnsignedLong(in.getInt()) : in.getLong();
    }
}
