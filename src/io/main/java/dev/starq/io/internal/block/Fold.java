package dev.starq.io.internal.block;

import dev.starq.PartitionedTensor;
import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Merges the results of blocks in one fixed tree, so that a driver that merges on many machines rounds like one that
 * merges on one. Runs of blocks are joined from the left; then runs of those results, and so on.
 */
public final class Fold<R extends Serializable> {

    /** The length of a run above the lowest level. */
    public static final int FAN_IN = 64;

    private final PartitionedTensor.Merge<R> merge;
    private final int length;
    private @Nullable Fold<R> above;
    private @Nullable R partial;
    private int joined;

    private Fold(int length, PartitionedTensor.Merge<R> merge) {
        this.length = length;
        this.merge = merge;
    }

    /** Returns a fold for the results of single blocks. */
    public static <R extends Serializable> Fold<R> ofBlocks(int count, PartitionedTensor.Merge<R> merge) {
        return new Fold<>(blocksPerRun(count), merge);
    }

    /** Returns a fold for the results of whole runs. */
    public static <R extends Serializable> Fold<R> ofRuns(PartitionedTensor.Merge<R> merge) {
        return new Fold<>(FAN_IN, merge);
    }

    /** A run at the lowest level is a task on a cluster: at most 256 MB, and enough of them to share out. */
    public static int blocksPerRun(int count) {
        return Math.clamp(count / 32, 1, 16);
    }

    /** Takes the next result. */
    public void add(R result) {
        partial = partial == null ? result : merge.join(partial, result);
        if (++joined == length) {
            above = above == null ? ofRuns(merge) : above;
            above.add(partial);
            partial = null;
            joined = 0;
        }
    }

    /** Returns the merged result. It may be called once, after at least one result was added. */
    public R result() {
        if (above == null) {
            return Objects.requireNonNull(partial);
        }
        if (partial != null) {
            above.add(partial);
        }
        return above.result();
    }
}
