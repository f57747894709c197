package dev.starq.io.internal.archive;

import dev.starq.Block;
import dev.starq.Execution;
import dev.starq.PartitionedTensor;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.io.internal.block.Tiling;
import java.lang.foreign.Arena;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Measures how far factors are from their source, by restoring it block by block.
 *
 * @param missing null if no cell is
 * @param norm of the cells that are not missing
 */
record Gauge(PartitionedTensor source, @Nullable Filling missing, double norm, Supplier<Arena> scratch) {

    /** The relative error of factors, which are made in an arena that lasts for this one pass. */
    @SuppressWarnings("serial") // The task travels only within this job.
    double measure(Function<Arena, Factors> factors) {
        try (Arena arena = scratch.get()) {
            Approximation approximation = new Approximation(factors.apply(arena), arena);
            Filling shipped = missing;
            double distance = source.<Double>reduce(
                    "measuring the error", block -> distance(block, approximation, shipped), Math::hypot);
            return norm == 0 ? 0 : distance / norm;
        }
    }

    private static double distance(Block block, Approximation approximation, @Nullable Filling missing) {
        Tensor restored =
                Tiling.like(block, block.tensor().type(), block.tensor().slices());
        approximation.fill(block, 0, restored);
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        Tensor residual = TensorOps.of(block.scratch(), Execution.onThreads(1))
                .subtract(tubes, Tiling.inMemoryOrder(block, restored));
        if (missing != null) {
            missing.zero(tubes, residual);
        }
        return residual.norm();
    }
}
