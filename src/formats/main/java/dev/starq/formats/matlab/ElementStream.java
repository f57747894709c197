package dev.starq.formats.matlab;

import dev.starq.formats.file.BadFileException;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** The tagged elements of a version 5 MAT file, read in order. It counts its bytes, so that an element can be found again. */
final class ElementStream extends FilterInputStream {
    /** A small element has its data inside the tag. */
    record Tag(int type, long length, InputStream data, int padding) {}

    /** Room for the names of thousands of fields. */
    private static final int MAX_FIELD = 1 << 20;

    private final ByteOrder order;
    private long position;

    ElementStream(InputStream in, ByteOrder order) {
        super(in);
        this.order = order;
    }

    long position() {
        return position;
    }

    @Override
    public int read() throws IOException {
        position++;
        return in.read();
    }

    @Override
    public int read(byte[] bytes, int from, int length) throws IOException {
        int count = in.read(bytes, from, length);
        position += Math.max(0, count);
        return count;
    }

    void skipTo(long target) throws IOException {
        if (target < position) {
            throw new BadFileException("a variable is damaged: its parts are longer than the whole");
        }
        in.skipNBytes(target - position);
        position = target;
    }

    Tag tag() throws IOException {
        ByteBuffer tag = bytes(this, 8);
        int first = tag.getInt();
        if (first >>> 16 != 0) {
            return new Tag(
                    first & 0xffff,
                    Math.min(4, first >>> 16),
                    new ByteArrayInputStream(new byte[] {tag.get(), tag.get(), tag.get(), tag.get()}),
                    0);
        }
        long length = Integer.toUnsignedLong(tag.getInt());
        return new Tag(first, length, this, (int) (-length & 7));
    }

    /** Reads the data of a short element. */
    ByteBuffer field(int leastBytes) throws IOException {
        Tag tag = tag();
        if (tag.length < leastBytes || tag.length > MAX_FIELD) {
            throw new BadFileException("the header of a variable is damaged: a field claims " + tag.length + " bytes");
        }
        ByteBuffer data = bytes(tag.data, (int) tag.length);
        skipTo(position + tag.padding);
        return data;
    }

    private ByteBuffer bytes(InputStream from, int count) throws IOException {
        byte[] data = from.readNBytes(count);
        if (data.length < count) {
            throw new EOFException();
        }
        return ByteBuffer.wrap(data).order(order);
    }
}
