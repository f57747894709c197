package dev.starq.io.internal.compress;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Holes;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Residual;
import dev.starq.io.internal.cells.Spread;
import dev.starq.io.internal.restore.Approximation;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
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
                            block -> distance(block, approximation, holes.areIn(block) ? marker : Double.NaN, first),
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

    /** Compares one slice at a time, in two arrays that stay in the cache. Only data without a missing cell can need its spreads here. */
    private static Distance distance(Block block, Approximation approximation, double marker, boolean withSpreads) {
        Tensor tubes = block.tensor(), restored = Tiling.like(block, tubes.type(), tubes.slices());
        approximation.fill(block, 0, restored);
        int parts = tubes.type().isComplex() ? 2 : 1, length = tubes.rows() * tubes.columns() * parts;
        double[] cells = new double[length], guesses = new double[length], slices = new double[tubes.slices()];
        Spread[] spreads = new Spread[withSpreads ? slices.length : 0];
        double largest = 0;
        for (int k = 0; k < slices.length; k++) {
            MemorySegment.copy(Tiling.bytes(block), JAVA_DOUBLE, (long) Double.BYTES * length * k, cells, 0, length);
            MemorySegment.copy(restored.segment(), JAVA_DOUBLE, (long) Double.BYTES * length * k, guesses, 0, length);
            if (withSpreads) {
                spreads[k] = Spread.of(cells, length, parts);
            }
            for (int at = 0; !Double.isNaN(marker) && at < length; at += parts) {
                cells[at] = cells[at] == marker && (parts == 1 || cells[at + 1] == 0) ? Double.NaN : cells[at];
            }
            Residual residual = Residual.of(cells, guesses, parts);
            slices[k] = residual.norm();
            largest = Math.max(largest, residual.largest());
        }
        return new Distance(slices, largest, spreads);
    }
}
