package dev.starq.formats.hdf5;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starq.formats.file.BadFileException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;

/** Reads the little-endian fields of one record in order. A field beyond its end throws, as in a buffer. */
final class Cursor {

    final HdfFile file;
    private final long start;
    private final ByteBuffer in;

    Cursor(HdfFile file, long start, ByteBuffer in) {
        this.file = file;
        this.start = start;
        this.in = in.order(LITTLE_ENDIAN);
    }

    /** Returns the fewest bytes that hold a number. */
    static int widthOf(long number) {
        return (63 - Long.numberOfLeadingZeros(Math.max(1, number))) / Byte.SIZE + 1;
    }

    int u8() {
        return in.get() & 0xff;
    }

    int u16() {
        return in.getShort() & 0xffff;
    }

    long u32() {
        return unsigned(4);
    }

    long unsigned(int width) {
        long value = 0;
        for (int i = 0; i < width; i++) {
            value |= (long) u8() << (Byte.SIZE * i);
        }
        return value;
    }

    long address() {
        return orUndefined(file.addressBytes);
    }

    /** Reads a length. An unlimited one is {@link HdfFile#UNDEFINED}. */
    long length() {
        return orUndefined(file.lengthBytes);
    }

    private long orUndefined(int width) {
        long value = unsigned(width);
        return value == -1L >>> (Long.SIZE - Byte.SIZE * width) ? HdfFile.UNDEFINED : value;
    }

    /** Returns the address of the next field. */
    long here() {
        return start + in.position();
    }

    int remaining() {
        return in.remaining();
    }

    Cursor skip(long count) {
        if (count < 0 || count > in.remaining()) {
            throw new BufferUnderflowException();
        }
        in.position(in.position() + (int) count);
        return this;
    }

    /** Moves on by so many bytes, and returns a cursor of their own. */
    Cursor take(long count) {
        int from = in.position();
        skip(count);
        return new Cursor(file, start + from, in.slice(from, (int) count));
    }

    /** Returns a cursor over the rest, which leaves this one where it is. */
    Cursor copy() {
        return new Cursor(file, here(), in.slice());
    }

    byte[] bytes(long count) {
        ByteBuffer part = take(count).in;
        byte[] bytes = new byte[part.remaining()];
        part.get(bytes);
        return bytes;
    }

    /** Reads a field of fixed length, up to its first zero. */
    String text(long count) {
        return new String(bytes(count), UTF_8).replaceFirst("(?s)\0.*", "");
    }

    /** Reads text that ends with a zero, and is padded to a multiple of so many bytes. */
    String name(int alignment) {
        int length = 0;
        while (in.get(in.position() + length) != 0) {
            length++;
        }
        return text(padded(length + 1L, alignment));
    }

    static long padded(long length, int alignment) {
        return (length + alignment - 1) / alignment * alignment;
    }

    Cursor expect(String signature) throws BadFileException {
        if (!text(signature.length()).equals(signature)) {
            throw HdfFile.damaged("address " + start + " should start a record " + signature);
        }
        return this;
    }

    /** Reads a checksum, which must be that of all bytes before it. */
    void verify() throws BadFileException {
        byte[] covered = new byte[in.position()];
        in.get(0, covered);
        if (in.getInt() != Checksums.lookup3(covered)) {
            throw HdfFile.damaged("the checksum of the record at address " + start + " does not match");
        }
    }
}
