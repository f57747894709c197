package dev.starq.io.local;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The transformed slices, one after the other: in memory if they fit, and otherwise in a spill file. */
sealed interface SliceStore extends Closeable {

    static SliceStore of(long bytes, Store store) throws IOException {
        if (!store.fits(bytes)) {
            return new OnDisk(store.spill());
        }
        Arena arena = store.arena();
        return new InMemory(arena, arena.allocate(bytes, 64));
    }

    void write(long position, MemorySegment bytes) throws IOException;

    void read(long position, MemorySegment bytes) throws IOException;

    record InMemory(Arena arena, MemorySegment memory) implements SliceStore {
        @Override
        public void write(long position, MemorySegment bytes) {
            memory.asSlice(position).copyFrom(bytes);
        }

        @Override
        public void read(long position, MemorySegment bytes) {
            bytes.copyFrom(memory.asSlice(position, bytes.byteSize()));
        }

        @Override
        public void close() {
            arena.close();
        }
    }

    record OnDisk(SpillFile file) implements SliceStore {
        @Override
        public void write(long position, MemorySegment bytes) throws IOException {
            file.write(position, bytes);
        }

        @Override
        public void read(long position, MemorySegment bytes) throws IOException {
            file.read(position, bytes);
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
