package dev.starq;

import dev.starq.kernels.Batch;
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
        return tensor.reduce(STAGE, block -> Gram.of(tubes(block), Workers.of(1)), Gram::add);
    }

    @Override
    public ReducedRows reduced(int exponent) {
        return tensor.reduce(STAGE, block -> ReducedRows.of(tubes(block), exponent), ReducedRows::add);
    }

    private static Batch tubes(Block block) {
        block.requireFinite();
        return Compute.fibres(block.tensor(), Mode.THREE, block.tensor());
    }
}
