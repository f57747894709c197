package dev.starq.io.internal.block;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.Tensor;
import java.io.Serializable;

/**
 * A tensor whose tubes fold several axes, seen with its tubes along one of them. It serves to fit a transform for that axis.
 *
 * @param before how many entries the faster axes have together
 */
public record AxisView(PartitionedTensor source, int before, int length) implements PartitionedTensor {

    /** Returns the view along one folded axis of a column-major tensor without gaps. */
    public static Tensor of(Tensor packed, int before, int length) {
        int rows = Math.toIntExact((long) packed.rows() * packed.columns() * before);
        Tensor stored = Tensor.wrap(
                packed.segment(),
                packed.type(),
                new int[] {rows, packed.slices() / before / length, length},
                new long[] {1, (long) rows * length, rows},
                packed.offset());
        return packed.isConjugated() ? stored.conjugate() : stored;
    }

    @Override
    public ElementType type() {
        return source.type();
    }

    @Override
    public int size(Mode mode) {
        return switch (mode) {
            case ONE -> source.size(Mode.ONE);
            case TWO ->
                Math.clamp((long) source.size(Mode.TWO) * source.size(Mode.THREE) / length, 1, Integer.MAX_VALUE);
            case THREE -> length;
        };
    }

    /** A block that is not finite goes as it is, so that the refusal names the right cell. */
    @Override
    public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
        int faster = before, own = length;
        return source.reduce(
                stage,
                block -> task.run(
                        Double.isFinite(block.tensor().norm())
                                ? Block.of(
                                        of(Tiling.inMemoryOrder(block, block.tensor()), faster, own),
                                        0,
                                        0,
                                        0,
                                        block.scratch())
                                : block),
                merge);
    }

    @Override
    public <R extends Serializable> Slices<R> regroup(
            String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
        throw new UnsupportedOperationException("the view has no slices of its own");
    }
}
