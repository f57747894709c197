package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Workers;
import dev.starq.kernels.svd.Gram;
import dev.starq.kernels.svd.ReducedRows;
import dev.starq.kernels.svd.RightVectors;

/** The tubes of a partitioned tensor, as the rows to which a transform is fitted. */
record PartitionedTubes(PartitionedTensor tensor) implements RightVectors.Rows {

    private static final String STAGE = "fitting the transform";

    @Override
    public long count() {
        return (long) tensor.size(Mode.ONE) * tensor.size(Mode.TWO);
    }

    @Override
    public Gram gram() {
        return tensor.reduce(STAGE, PartitionedTubes::gram, Gram::add);
    }

    @Override
    public ReducedRows reduced(int exponent) {
        return tensor.reduce(STAGE, block -> reduced(block, exponent), ReducedRows::add);
    }

    /** The Gram matrix shows NaN and infinity itself, so the block is searched only for their index. */
    private static Gram gram(Block block) {
        try {
            return Gram.of(tubes(block), Workers.of(1));
        } catch (NotFiniteException e) {
            throw block.notFinite();
        }
    }

    private static ReducedRows reduced(Block block, int exponent) {
        block.requireFinite();
        return ReducedRows.of(tubes(block), exponent);
    }

    private static Batch tubes(Block block) {
        return Compute.fibres(block.tensor(), Mode.THREE, block.tensor());
    }
}
