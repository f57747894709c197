package dev.starq.formats.file;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** Reads or writes bytes at a position, all of them. Threads may share one. */
public interface ByteAccess {
    void move(long position, byte[] bytes, int from, int length) throws IOException;

    static ByteAccess reader(FileChannel file) {
        return (position, bytes, from, length) -> readFully(file, ByteBuffer.wrap(bytes, from, length), position);
    }

    static ByteAccess writer(FileChannel file) {
        return (position, bytes, from, length) -> {
            for (int done = 0; done < length; ) {
                done += file.write(ByteBuffer.wrap(bytes, from + done, length - done), position + done);
            }
        };
    }

    static void readFully(FileChannel file, ByteBuffer into, long position) throws IOException {
        for (int start = into.position(); into.hasRemaining(); ) {
            if (file.read(into, position + into.position() - start) < 0) {
                throw new EOFException("the data ends early, so the file was cut short while it was read");
            }
        }
    }
}
