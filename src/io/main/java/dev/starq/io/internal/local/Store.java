package dev.starq.io.internal.local;

import dev.starq.formats.storage.Staging;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;

/** Memory for what outlasts a task, up to an allowance, and spill files beyond it. For one thread. */
final class Store {

    /** Less than this is not worth a file. */
    private static final long SMALL = 1 << 16;

    private final Path folder;
    private long room;

    Store(long room, Path folder) {
        this.room = room;
        this.folder = folder;
    }

    long room() {
        return Math.max(0, room);
    }

    boolean fits(long bytes) {
        return bytes <= room;
    }

    SpillFile spill() throws IOException {
        return new SpillFile(folder);
    }

    /** Returns room for the decoded chunks of an input. A spill file is not mapped, so its pages do not count as the process's. */
    Staging.Room stage(long bytes) throws IOException {
        if (bytes <= SMALL || fits(bytes)) {
            return Staging.inMemory(bytes, reserve(bytes));
        }
        SpillFile file = spill();
        return new Staging.Room(
                (position, array, from, length) ->
                        file.write(position, MemorySegment.ofArray(array).asSlice(from, length)),
                (position, array, from, length) ->
                        file.read(position, MemorySegment.ofArray(array).asSlice(from, length)),
                file);
    }

    /** Returns a shared arena that maps a spill file for what does not fit. Closing it frees its part of the allowance. */
    Arena arena() {
        return new Part() {
            @Override
            public MemorySegment allocate(long bytes, long alignment) {
                if (bytes > SMALL && !fits(bytes)) {
                    try (SpillFile file = spill()) {
                        return file.map(bytes, memory);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }
                MemorySegment segment = super.allocate(bytes, alignment);
                take(bytes);
                return segment;
            }
        };
    }

    /** Returns an arena from which any thread may allocate, up to so many bytes in all. They must {@linkplain #fits fit}. */
    Arena reserve(long bytes) {
        Part part = new Part();
        part.take(bytes);
        return part;
    }

    /** Memory that counts against the allowance until it is closed. */
    private class Part implements Arena {
        final Arena memory = Arena.ofShared();
        private long taken;

        final void take(long bytes) {
            taken += bytes;
            room -= bytes;
        }

        @Override
        public MemorySegment allocate(long bytes, long alignment) {
            return memory.allocate(bytes, alignment);
        }

        @Override
        public MemorySegment.Scope scope() {
            return memory.scope();
        }

        @Override
        public void close() {
            memory.close();
            room += taken;
        }
    }
}
