package dev.starq.formats.storage;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.ByteAccess;
import dev.starq.formats.file.Claims;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Gives room for the decoded chunks of an array, in memory or a spill file, and the threads that decode them. */
public interface Staging {
    /** Bytes that any thread writes once, and that any thread then reads. */
    record Room(ByteAccess writer, ByteAccess reader, Closeable owner) {}

    Room reserve(long bytes) throws IOException;

    /** Runs numbered tasks that each hold so many bytes of heap, on one thread unless a driver has more. */
    default void forEach(int count, long bytesEach, IntConsumer task) {
        IntStream.range(0, count).forEach(task);
    }

    static Room inMemory(long bytes) throws BadFileException {
        Claims.require("the decoded array", (double) bytes);
        return inMemory(bytes, Arena.ofShared());
    }

    /** Closing the room closes the arena. */
    static Room inMemory(long bytes, Arena arena) {
        MemorySegment memory = arena.allocate(bytes);
        return new Room(
                (position, array, from, length) -> MemorySegment.copy(array, from, memory, JAVA_BYTE, position, length),
                (position, array, from, length) -> MemorySegment.copy(memory, JAVA_BYTE, position, array, from, length),
                arena::close);
    }
}
