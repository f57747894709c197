package dev.starq.io.internal.local;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.PartitionedTensor;
import dev.starq.io.internal.block.Tiling;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes transformed blocks of tubes, and gives them back as whole slices. */
final class Regrouped<S extends Serializable> implements PartitionedTensor.Slices<S> {

    private final LocalTensor owner;
    private final Tiling tiling;
    private final ElementType type;
    private final long sliceBytes;
    private final int group;
    private final SliceStore slices;
    private @Nullable S result;

    /** Counts the heap that was granted against the budget. */
    private @Nullable Arena granted;

    Regrouped(LocalTensor owner, ElementType type, int count) {
        this.owner = owner;
        this.type = type;
        tiling = owner.plan().tiling();
        sliceBytes = tiling.area() * type.bytes();
        group = tiling.slicesPerBlock(count, owner.slices());
        try {
            slices = SliceStore.of(
                    sliceBytes * count,
                    sliceBytes * group,
                    owner.store(),
                    Pass.silent(owner.plan().tubeThreads(), owner.execution()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Each slice of a block is one run in its whole slice. */
    void put(int index, Block block) throws IOException {
        MemorySegment bytes = Tiling.bytes(block);
        long run = bytes.byteSize() / block.tensor().slices(), first = tiling.firstTube(index) * type.bytes();
        for (int k = 0; k < block.tensor().slices(); k++) {
            slices.write(k / group, k % group * sliceBytes + first, bytes.asSlice(k * run, run));
        }
    }

    void finish(S merged) {
        result = merged;
    }

    @Override
    public S result() {
        return Objects.requireNonNull(result);
    }

    @Override
    public <R extends Serializable> void forEach(
            String stage, int count, PartitionedTensor.Task<R> task, Consumer<R> results) {

        new Pass(stage, owner.plan().sliceThreads(), owner.execution())
                .run(
                        Math.ceilDiv(count, group),
                        (index, scratch) -> {
                            int first = index * group, size = Math.min(group, count - first);
                            MemorySegment bytes = slices.read(index, size * sliceBytes, scratch);
                            return task.run(tiling.slices(first, size, type, bytes, scratch));
                        },
                        results);
    }

    @Override
    public long grantHeap(long bytes) {
        // The factors need the rest of the room, and the scratch of the SVDs most of the heap.
        long share = Math.min(
                bytes, Math.min(owner.store().room() / 2, Runtime.getRuntime().maxMemory() / 8));
        granted = owner.store().reserve(share);
        return share;
    }

    @Override
    public void close() {
        if (granted != null) {
            granted.close();
        }
        try {
            slices.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
