package dev.starq.io.internal.block;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** One thread's memory for one task after another. Tasks ask for the same sizes, so pages are faulted in only once. */
public final class Recycler implements SegmentAllocator {

    private static final int CACHE_LINE = 64;

    private final Arena arena;
    private final List<MemorySegment> chunks = new ArrayList<>();
    private final BitSet taken = new BitSet();

    public Recycler(Arena arena) {
        this.arena = arena;
    }

    @Override
    public MemorySegment allocate(long bytes, long alignment) {
        int best = -1;
        for (int i = taken.nextClearBit(0); i < chunks.size(); i = taken.nextClearBit(i + 1)) {
            long size = chunks.get(i).byteSize();
            if (size >= bytes && (best < 0 || size < chunks.get(best).byteSize())) {
                best = i;
            }
        }
        if (best < 0) {
            best = chunks.size();
            chunks.add(arena.allocate(bytes, CACHE_LINE));
        }
        taken.set(best);
        return chunks.get(best).asSlice(0, bytes, alignment);
    }

    /** Takes back all that was handed out. */
    public Recycler reset() {
        taken.clear();
        return this;
    }
}
