package dev.starq.formats.tiff;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Attribute;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.stream.DoubleStream;

/** The header and the directories of a little-endian TIFF or BigTIFF. The long values of each directory follow it. */
final class DirectoryWriter {
    /** So that the samples start on a multiple of their size. */
    private static final int ALIGNMENT = 16;

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final boolean big;
    private final int word;

    DirectoryWriter(boolean big) {
        this.big = big;
        word = big ? 8 : 4;
        out.writeBytes(Arrays.copyOf(
                big ? new byte[] {'I', 'I', 43, 0, 8, 0, 0, 0, ALIGNMENT} : new byte[] {'I', 'I', 42, 0, ALIGNMENT},
                ALIGNMENT));
    }

    void add(SortedMap<Integer, Attribute> tags, boolean last) {
        int head = big ? 8 : 2, length = aligned(head + tags.size() * (4 + 2 * word) + word);
        ByteBuffer entries = ByteBuffer.allocate(length)
                .order(LITTLE_ENDIAN)
                .putShort((short) tags.size())
                .position(head);
        ByteArrayOutputStream values = new ByteArrayOutputStream();
        tags.forEach((tag, value) -> {
            NumberType type = value.type();
            boolean fraction = type != null
                    && (tag == Tag.X_RESOLUTION || tag == Tag.Y_RESOLUTION || Tag.OF_CHROMA.indexOf(tag) > 0);
            byte[] bytes = type == null
                    ? (value.text() + "\0").getBytes(UTF_8)
                    : fraction ? fractions(value) : type.encode(value.toArray(), LITTLE_ENDIAN);
            entries.putShort(tag.shortValue())
                    .putShort((short) (type == null ? Tag.TEXT : fraction ? Tag.FRACTION : type.codeIn(Tag.TYPES)));
            putWord(entries, type == null ? bytes.length : value.numbers().size());
            if (bytes.length <= word) {
                entries.put(Arrays.copyOf(bytes, word));
            } else {
                putWord(entries, (long) out.size() + length + values.size());
                values.writeBytes(Arrays.copyOf(bytes, aligned(bytes.length)));
            }
        });
        putWord(entries, last ? 0 : (long) out.size() + length + values.size());
        out.writeBytes(entries.array());
        out.writeBytes(values.toByteArray());
    }

    byte[] bytes() {
        return out.toByteArray();
    }

    /** Returns fractions over a power of ten. Whole numbers stand over 1, since libtiff divides in single precision. */
    private static byte[] fractions(Attribute value) {
        return NumberType.UINT32.encode(
                Arrays.stream(value.toArray())
                        .flatMap(x -> {
                            double denominator = x == Math.rint(x)
                                    ? 1
                                    : Math.clamp(Math.pow(10, Math.floor(Math.log10(4e9 / x))), 1, 1e9);
                            return DoubleStream.of(x * denominator, denominator);
                        })
                        .toArray(),
                LITTLE_ENDIAN);
    }

    private void putWord(ByteBuffer entries, long value) {
        if (big) {
            entries.putLong(value);
        } else {
            entries.putInt((int) value);
        }
    }

    private static int aligned(int length) {
        return (length + ALIGNMENT - 1) & -ALIGNMENT;
    }
}
