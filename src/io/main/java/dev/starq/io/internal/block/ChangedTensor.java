package dev.starq.io.internal.block;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import java.io.Serializable;

/** A view whose tasks see each block after a change. The blocks of {@code source} must be copies. */
public record ChangedTensor(PartitionedTensor source, Change change) implements PartitionedTensor {

    /** Overwrites a block of tubes. */
    public interface Change extends Serializable {
        void apply(Block block);

        private Block of(Block block) {
            apply(block);
            return block;
        }
    }

    @Override
    public ElementType type() {
        return source.type();
    }

    @Override
    public int size(Mode mode) {
        return source.size(mode);
    }

    @Override
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        Change sent = change;
        return source.reduce(stage, block -> task.run(sent.of(block)), merge);
    }

    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        Change sent = change;
        return source.regroup(stage, type, slices, (block, out) -> mapping.run(sent.of(block), out), merge);
    }
}
