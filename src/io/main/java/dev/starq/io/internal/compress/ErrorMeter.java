package dev.starq.io.internal.compress;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Holes;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Residual;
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
     * The errors of some tubes, in the units of the source.
     *
     * @param slices the norm of the error in each slice
     * @param largest the error of the worst cell
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Distance(double[] slices, double largest) implements Serializable {
        /** Adds the errors of other tubes. It changes the array of this one. */
        Distance join(Distance other) {
            Arrays.setAll(slices, k -> Math.hypot(slices[k], other.slices[k]));
            return new Distance(slices, Math.max(largest, other.largest));
        }

        double norm() {
            return Arrays.stream(slices).reduce(0, Math::hypot);
        }
    }

    private final Prepared source;
    private final double norm;
    private final Supplier<Arena> scratch;

    /** @param norm that of the valid cells of the tensor that was decomposed */
    ErrorMeter(Prepared source, double norm, Supplier<Arena> scratch) {
        this.source = source;
        this.norm = norm;
        this.scratch = scratch;
    }

    double norm() {
        return norm;
    }

    /** Measures one set of factors, which is made in an arena that lasts for this pass. */
    Distance measure(Function<Arena, StoredFactors> factors) {
        return measureEach(arena -> List.of(factors.apply(arena))).getFirst();
    }

    /** Measures several sets of factors in one pass. */
    @SuppressWarnings("serial") // The task travels only within this job.
    List<Distance> measureEach(Function<Arena, List<StoredFactors>> factors) {
        try (Arena arena = scratch.get()) {
            List<Approximation> approximations = factors.apply(arena).stream()
                    .map(each -> new Approximation(each, source.normalisation(), true, arena))
                    .toList();
            double marker = source.description().coding().marker();
            Holes holes = source.scan().holes();
            return List.of(source.raw()
                    .<Distance[]>reduce(
                            "measuring the error",
                            block -> distances(block, approximations, holes.areIn(block) ? marker : Double.NaN),
                            (first, second) -> {
                                Arrays.setAll(first, i -> first[i].join(second[i]));
                                return first;
                            }));
        }
    }

    /** Returns a distance as a share of the tensor that was decomposed, which is what the SVD's errors are. */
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

    private static Distance[] distances(Block block, List<Approximation> approximations, double marker) {
        Tensor restored =
                Tiling.like(block, block.tensor().type(), block.tensor().slices());
        Distance[] distances = new Distance[approximations.size()];
        for (int i = 0; i < distances.length; i++) {
            approximations.get(i).fill(block, 0, restored);
            distances[i] = distance(block, restored, marker);
        }
        return distances;
    }

    /** Compares one slice at a time, in two arrays that stay in the cache. */
    private static Distance distance(Block block, Tensor restored, double marker) {
        int parts = restored.type().isComplex() ? 2 : 1, length = restored.rows() * restored.columns() * parts;
        double[] cells = new double[length], guesses = new double[length], slices = new double[restored.slices()];
        double largest = 0;
        for (int k = 0; k < slices.length; k++) {
            MemorySegment.copy(Tiling.bytes(block), JAVA_DOUBLE, (long) Double.BYTES * length * k, cells, 0, length);
            MemorySegment.copy(restored.segment(), JAVA_DOUBLE, (long) Double.BYTES * length * k, guesses, 0, length);
            for (int at = 0; !Double.isNaN(marker) && at < length; at += parts) {
                cells[at] = cells[at] == marker && (parts == 1 || cells[at + 1] == 0) ? Double.NaN : cells[at];
            }
            Residual residual = Residual.of(cells, guesses, parts);
            slices[k] = residual.norm();
            largest = Math.max(largest, residual.largest());
        }
        return new Distance(slices, largest);
    }
}
