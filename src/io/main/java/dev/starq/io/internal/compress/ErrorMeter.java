package dev.starq.io.internal.compress;

import dev.starq.Block;
import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Filling;
import dev.starq.io.internal.cells.Holes;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Spread;
import dev.starq.io.internal.restore.Approximation;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Measures how far factors are from their source, by restoring it block by block. Missing cells do not count. */
final class ErrorMeter {

    /**
     * In the units of the source.
     *
     * @param slices the norm of the error in each
     * @param largest error of a cell
     * @param spreads of the source's slices, if this pass was the first to see them
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Distance(double[] slices, double largest, Spread[] spreads) implements Serializable {

        Distance join(Distance other) {
            Arrays.setAll(slices, k -> Math.hypot(slices[k], other.slices[k]));
            return new Distance(slices, Math.max(largest, other.largest), Spread.join(spreads, other.spreads));
        }

        double norm() {
            return Arrays.stream(slices).reduce(0, Math::hypot);
        }
    }

    private final Prepared source;
    private final double norm;
    private final Supplier<Arena> scratch;
    private List<Spread> spreads;

    /** @param norm of the valid cells of the tensor that was decomposed */
    ErrorMeter(Prepared source, double norm, Supplier<Arena> scratch) {
        this.source = source;
        this.norm = norm;
        this.scratch = scratch;
        spreads = source.scan() == null ? List.of() : source.scan().spreads();
    }

    double norm() {
        return norm;
    }

    /** Of the source's slices, once anything has been measured. */
    List<Spread> spreads() {
        return spreads;
    }

    /** The factors are made in an arena that lasts for this one pass. */
    @SuppressWarnings("serial") // The task travels only within this job.
    Distance measure(Function<Arena, StoredFactors> factors) {
        try (Arena arena = scratch.get()) {
            Approximation approximation = new Approximation(factors.apply(arena), source.normalisation(), true, arena);
            double marker = source.description().coding().marker();
            Holes holes = source.scan() == null ? Holes.NONE : source.scan().holes();
            boolean first = spreads.isEmpty();
            Distance distance = source.raw()
                    .reduce(
                            "measuring the error",
                            block -> distance(block, approximation, holes.areIn(block), marker, first),
                            Distance::join);
            spreads = first ? List.of(distance.spreads) : spreads;
            return distance;
        }
    }

    /** As a share of the tensor that was decomposed, which is what the SVD's errors are. */
    double relative(Distance distance) {
        Normalisation normalisation = source.normalisation();
        double error = normalisation == null
                ? distance.norm()
                : IntStream.range(0, distance.slices.length)
                        .filter(k -> normalisation.scales()[k] > 0)
                        .mapToDouble(k -> distance.slices[k] / normalisation.scales()[k])
                        .reduce(0, Math::hypot);
        return norm == 0 ? 0 : error / norm;
    }

    private static Distance distance(
            Block block, Approximation approximation, boolean missing, double marker, boolean withSpreads) {
        Tensor restored =
                Tiling.like(block, block.tensor().type(), block.tensor().slices());
        approximation.fill(block, 0, restored);
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        Tensor residual = TensorOps.of(block.scratch(), Execution.onThreads(1))
                .subtract(tubes, Tiling.inMemoryOrder(block, restored));
        if (missing) {
            Filling.setMissing(tubes, marker, residual, 0);
        }
        double[] slices = new double[residual.slices()];
        double largest = 0;
        for (int k = 0; k < slices.length; k++) {
            slices[k] = residual.slice(k).norm();
            largest = slices[k] > largest
                    ? largest(residual.slice(k).toDoubleArray(), residual.type().isComplex(), largest)
                    : largest;
        }
        return new Distance(slices, largest, withSpreads ? Spread.ofSlices(block, marker) : new Spread[0]);
    }

    private static double largest(double[] values, boolean complex, double largest) {
        for (int i = 0; i < values.length; i += complex ? 2 : 1) {
            if (Math.abs(values[i]) + (complex ? Math.abs(values[i + 1]) : 0) > largest) {
                largest = Math.max(largest, Math.hypot(values[i], complex ? values[i + 1] : 0));
            }
        }
        return largest;
    }
}
