package dev.starq.io.internal.compress;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.kernels.svd.Gram;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Keeps the Gram matrix of the tubes, so that fitting U3 again with more columns takes no pass. */
final class FittedOnce implements PartitionedTensor {

    private final PartitionedTensor source;
    private @Nullable Task<?> fitting;
    private @Nullable Gram gram;

    FittedOnce(PartitionedTensor source) {
        this.source = source;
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
    @SuppressWarnings("unchecked") // An equal task has made the result.
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        if (gram != null && task.equals(fitting)) {
            return (R) gram;
        }
        R result = source.reduce(stage, task, merge);
        if (result instanceof Gram found) {
            fitting = task;
            gram = found;
        }
        return result;
    }

    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        return source.regroup(stage, type, slices, mapping, merge);
    }
}
