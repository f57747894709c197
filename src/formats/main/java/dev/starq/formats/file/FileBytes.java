package dev.starq.formats.file;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;

/** The bytes of a file, for a parser that follows its offsets. No range is allocated before it is known to exist. */
public record FileBytes(ByteAccess reader, long size) {
    public static FileBytes of(FileChannel file) throws IOException {
        return new FileBytes(ByteAccess.reader(file), file.size());
    }

    public static FileBytes of(byte[] all) {
        return new FileBytes(
                (position, bytes, from, length) -> System.arraycopy(all, (int) position, bytes, from, length),
                all.length);
    }

    public void require(long position, long length) throws BadFileException {
        if (position < 0 || length < 0 || length > size - position) {
            throw new BadFileException("the file is truncated or damaged: it has " + size + " bytes, but refers to "
                    + length + " at byte " + position);
        }
    }

    public byte[] read(long position, long length) throws IOException {
        require(position, length);
        Claims.requireHeapArray("a part of the file", (double) length);
        byte[] bytes = new byte[(int) length];
        reader.move(position, bytes, 0, bytes.length);
        return bytes;
    }

    public ByteBuffer read(long position, long length, ByteOrder order) throws IOException {
        return ByteBuffer.wrap(read(position, length)).order(order);
    }

    /** Returns as much of a range as the file has, for a record whose length only its content tells. */
    public ByteBuffer readUpTo(long position, long length, ByteOrder order) throws IOException {
        return read(position, Math.max(1, Math.min(length, size - position)), order);
    }
}
