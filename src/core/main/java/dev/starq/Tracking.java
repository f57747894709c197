package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.qr.FacewiseQr;
import dev.starq.kernels.svd.FacewiseSvd;
import dev.starq.kernels.svd.Factors;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Thresholds slices that have changed little since the last time, by subspace iteration from the last right vectors. A few spare
 * vectors watch for values that rise above the threshold. Where they do not suffice, a slice is decomposed in full.
 */
final class Tracking {

    /** A block has at least so many vectors more than were kept, and a size that is a multiple of the step. */
    private static final int SPARE = 4, STEP = 4;

    /** With fewer spare vectors than this below the threshold, values above it may have been missed. */
    private static final int LEAST_SPARE = 2;

    /** A block of a larger share of the slice's side is no faster than the exact route. */
    private static final double MOST_SHARE = 0.4;

    /** How many iterations a block gets whose vectors are mostly new. */
    private static final int COLD_STEPS = 3;

    /** Each slice keeps the lowered values that are still positive, and its right vectors if there are any. */
    final double[][] kept;

    final @Nullable Tensor[] vectors;
    private final Tensor hat, out;
    private final double tau;
    private final Execution execution;

    Tracking(Tensor hat, double tau, Tensor out, Execution execution) {
        this.hat = hat;
        this.tau = tau;
        this.out = out;
        this.execution = execution;
        kept = new double[hat.slices()][];
        vectors = new Tensor[hat.slices()];
    }

    /** Overwrites the output. Neighbouring slices with blocks of one size go together. */
    void shrinkFrom(int[] ranks, @Nullable Tensor[] start) {
        int[] sizes = Arrays.stream(ranks)
                .map(rank -> Math.ceilDiv(rank + SPARE, STEP) * STEP)
                .map(size -> size > MOST_SHARE * Math.min(hat.rows(), hat.columns()) ? 0 : size)
                .toArray();
        for (int first = 0, end = 0; first < sizes.length; first = end) {
            while (end < sizes.length && sizes[end] == sizes[first]) {
                end++;
            }
            if (sizes[first] == 0) {
                exactly(first, end);
            } else {
                try (Scratch scratch = new Scratch(execution)) {
                    iterate(first, end, sizes[first], start, scratch);
                }
            }
        }
    }

    private void exactly(int first, int end) {
        double[][] values = FacewiseSvd.shrink(
                hat.range(Mode.THREE, first, end).batch(),
                tau,
                out.range(Mode.THREE, first, end).batch(),
                execution.quiet());
        System.arraycopy(values, 0, kept, first, values.length);
    }

    private void iterate(int first, int end, int size, @Nullable Tensor[] start, Scratch scratch) {
        Workers workers = execution.quiet();
        Tensor a = hat.range(Mode.THREE, first, end);
        int count = end - first;
        Tensor right = scratch.tensor(a.type(), a.columns(), size, count),
                image = scratch.tensor(a.type(), a.rows(), size, count);
        Tensor basis = scratch.like(image),
                back = scratch.like(right),
                small = scratch.tensor(a.type(), size, size, count);
        int steps = 1;
        for (int k = 0; k < count; k++) {
            steps = Math.max(steps, begin(start[first + k], right.slice(k), first + k));
        }
        double[] values = new double[size * count];
        Batch columns = Tensor.wrap(MemorySegment.ofArray(values), ElementType.FLOAT64, size, 1, count)
                .batch();
        for (; steps > 0; steps--) {
            Compute.multiply(a.batch(), right.batch(), image, workers);
            FacewiseQr.decompose(image.batch(), basis.batch(), small.batch(), workers);
            Compute.multiply(a.batch().adjoint(), basis.batch(), back, workers);
            FacewiseSvd.decompose(
                    back.batch(), new Factors(right.batch(), columns, small.batch()), new double[0], workers);
        }
        // The slice is now near basis small diag(values) right'.
        Arrays.setAll(values, i -> Math.max(0, values[i] - tau));
        Entrywise.scaleColumns(small.batch(), values, 0, small.batch());
        int most = 0;
        for (int k = 0; k < count; k++) {
            kept[first + k] = Arrays.stream(values, k * size, (k + 1) * size)
                    .filter(value -> value > 0)
                    .toArray();
            vectors[first + k] = Scratch.onHeap(a.type(), a.columns(), size, 1).copyFrom(right.slice(k));
            most = Math.max(most, kept[first + k].length);
        }
        Tensor left = Compute.multiply(
                basis.batch(), small.range(Mode.TWO, 0, most).batch(), image.range(Mode.TWO, 0, most), workers);
        Compute.multiply(
                left.batch(),
                right.range(Mode.TWO, 0, most).batch().adjoint(),
                out.range(Mode.THREE, first, end),
                workers);
        for (int k = first; k < end; k++) {
            if (kept[k].length > size - LEAST_SPARE) {
                exactly(k, k + 1);
            }
        }
    }

    /** Fills a block with the last vectors, and with noise beyond them. Returns how many iterations it needs. */
    private static int begin(@Nullable Tensor last, Tensor block, long seed) {
        int known = last == null ? 0 : Math.min(last.columns(), block.columns());
        if (last != null) {
            block.range(Mode.TWO, 0, known).copyFrom(last.range(Mode.TWO, 0, known));
        }
        SplittableRandom noise = new SplittableRandom(seed * block.columns());
        block.range(Mode.TWO, known, block.columns())
                .setAll((_, _, _) -> noise.nextDouble(-1, 1) / Math.sqrt(block.rows()));
        return known + STEP >= block.columns() && known > 0 ? 1 : COLD_STEPS;
    }
}
