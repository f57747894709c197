package dev.starq.io.internal.compress;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** Floats that may hold NaN. The first pass looks for one on its way, so that complete data needs no pass for that. */
final class Unchecked implements PartitionedTensor {

    /** Thrown after a first pass that has met NaN or infinity. */
    static final class NotFinite extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** A task must not throw, since a cluster would run it again. So its result is null for a block that is not finite. */
    @SuppressWarnings("serial") // It travels only within this job.
    private record Outcome<R extends Serializable>(@Nullable R result) implements Serializable {}

    private final PartitionedTensor source;
    private boolean checked;

    Unchecked(PartitionedTensor source) {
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
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        if (checked) {
            return source.reduce(stage, task, merge);
        }
        R result = source.<Outcome<R>>reduce(
                        stage,
                        block -> new Outcome<>(Double.isFinite(block.tensor().norm()) ? task.run(block) : null),
                        (first, second) -> new Outcome<>(
                                first.result == null || second.result == null
                                        ? null
                                        : merge.join(first.result, second.result)))
                .result;
        if (result == null) {
            throw new NotFinite();
        }
        checked = true;
        return result;
    }

    /** A transform that is not fitted has no pass before this one, and gets one for the check. */
    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        if (!checked) {
            this.<Boolean>reduce("checking for missing cells", _ -> true, Boolean::logicalAnd);
        }
        return source.regroup(stage, type, slices, mapping, merge);
    }
}
