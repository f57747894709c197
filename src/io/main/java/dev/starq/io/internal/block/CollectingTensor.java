package dev.starq.io.internal.block;

import dev.starq.PartitionedTensor;
import java.io.Serializable;
import java.util.function.Consumer;

/** A tensor whose blocks can also give results that are too large to merge. */
public interface CollectingTensor extends PartitionedTensor {
    /**
     * Runs a task on some blocks of tubes.
     *
     * @param blocks their numbers in the tiling
     * @param results gets each result once, in any order, on the calling thread
     */
    <R extends Serializable> void collect(String stage, int[] blocks, Task<R> task, Consumer<R> results);
}
