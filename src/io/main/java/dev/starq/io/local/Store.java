package dev.starq.io.local;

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

    boolean fits(long bytes) {
        return bytes <= room;
    }

    SpillFile spill() throws IOException {
        return new SpillFile(folder);
    }

    /** A shared arena that maps a spill file for what does not fit. Closing it frees its part of the allowance. */
    Arena arena() {
        return new Arena() {
            private final Arena memory = Arena.ofShared();
            private long taken;

            @Override
            public MemorySegment allocate(long bytes, long alignment) {
                if (bytes > SMALL && !fits(bytes)) {
                    try (SpillFile file = spill()) {
                        return file.map(bytes, memory);
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }
                MemorySegment segment = memory.allocate(bytes, alignment);
                taken += bytes;
                room -= bytes;
                return segment;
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
        };
    }
}
