package dev.starq.io.internal.local;

import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.List;

/** The transformed slices in groups of one size but for the last: in memory if they fit, or else in a spill file. */
sealed interface SliceStore extends Closeable {

    static SliceStore of(long bytes, long groupBytes, Store store, Pass pass) throws IOException {
        if (!store.fits(bytes)) {
            return new OnDisk(store.spill(), groupBytes);
        }
        Arena arena = store.reserve(bytes);
        List<MemorySegment> groups = new ArrayList<>();
        try {
            // Fresh memory is zeroed a page at a time, which takes long enough to share out.
            pass.run(
                    Math.toIntExact(Math.ceilDiv(bytes, groupBytes)),
                    (index, _) -> arena.allocate(Math.min(groupBytes, bytes - index * groupBytes), 64),
                    groups::add);
        } catch (RuntimeException | Error e) {
            arena.close();
            throw e;
        }
        return new InMemory(arena, groups);
    }

    void write(int group, long position, MemorySegment bytes) throws IOException;

    /** Returns the first bytes of a group, not to be changed. */
    MemorySegment read(int group, long bytes, SegmentAllocator scratch) throws IOException;

    record InMemory(Arena arena, List<MemorySegment> groups) implements SliceStore {
        @Override
        public void write(int group, long position, MemorySegment bytes) {
            groups.get(group).asSlice(position).copyFrom(bytes);
        }

        @Override
        public MemorySegment read(int group, long bytes, SegmentAllocator scratch) {
            return groups.get(group).asSlice(0, bytes);
        }

        @Override
        public void close() {
            arena.close();
        }
    }

    record OnDisk(SpillFile file, long groupBytes) implements SliceStore {
        @Override
        public void write(int group, long position, MemorySegment bytes) throws IOException {
            file.write(group * groupBytes + position, bytes);
        }

        @Override
        public MemorySegment read(int group, long bytes, SegmentAllocator scratch) throws IOException {
            MemorySegment memory = scratch.allocate(bytes, 64);
            file.read(group * groupBytes, memory);
            return memory;
        }

        @Override
        public void close() throws IOException {
            file.close();
        }
    }
}
