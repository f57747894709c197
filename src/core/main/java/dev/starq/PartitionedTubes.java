package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Workers;
import dev.starq.kernels.svd.Gram;
import dev.starq.kernels.svd.ReducedRows;
import dev.starq.kernels.svd.RightVectors;
import org.jspecify.annotations.Nullable;

/** The tubes of a partitioned tensor, as the rows to which a transform is fitted. */
final class PartitionedTubes implements RightVectors.Rows {

    private static final String STAGE = "fitting the transform";

    /**
     * An error target takes the slices with at least this share of the energy that a slice of equal values would need
     * to keep one. A slice of pure noise needs a quarter; the faint slices of real data are not far from that.
     */
    private static final double LIKELY = 0.2;

    /** The task is one object, so that a driver can recognise a pass that it has made before. */
    private static final PartitionedTensor.Task<Gram> GRAM = PartitionedTubes::gram;

    private final PartitionedTensor tensor;
    private @Nullable Gram gram;

    PartitionedTubes(PartitionedTensor tensor) {
        this.tensor = tensor;
    }

    /** Returns the first p columns of U3. */
    Tensor leadingVectors(int p) {
        Tensor q =
                Scratch.onHeap(ElementType.FLOAT64.complexIf(tensor.type().isComplex()), tensor.size(Mode.THREE), p, 1);
        RightVectors.compute(this, q.conjugate().batch());
        return q;
    }

    /** Returns how many columns of U3 a truncation needs, by U3's eigenvalues: these are the energies of the slices. */
    int columnsFor(Truncation truncation) {
        int n3 = tensor.size(Mode.THREE), side = Math.min(tensor.size(Mode.ONE), tensor.size(Mode.TWO));
        boolean error = truncation.kind == Truncation.Kind.ERROR;
        double budget = error
                ? truncation.target * truncation.target
                : 1 - truncation.energyShare().orElse(1);
        if (count() < n3 || budget < RankSelection.RESOLVED) {
            return (int) Math.min(n3, count());
        }
        double[] energies = RightVectors.shares(gram());
        double least = WaterLevel.of(energies, side, budget) * (error ? Math.max(1, LIKELY * side) : 1);
        int p = 1;
        while (p < n3 && energies[p] >= least) {
            p++;
        }
        // The spare slices show whether the estimate was right.
        return error ? Math.min(n3, p + 2 + p / 8) : p;
    }

    @Override
    public long count() {
        return (long) tensor.size(Mode.ONE) * tensor.size(Mode.TWO);
    }

    @Override
    public Gram gram() {
        if (gram == null) {
            gram = tensor.reduce(STAGE, GRAM, Gram::add);
        }
        return gram;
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
        return block.tensor().batch(Mode.ONE, Mode.THREE, Mode.TWO);
    }
}
