package dev.starq.kernels.fft;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Fibres;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Dense;
import java.util.LinkedHashMap;
import java.util.function.DoubleConsumer;

/**
 * Fourier-type transforms of all tubes in O(n log n) each: entry k of a result is the sum over t of
 * {@code out[k] exp(-2 pi i out.sample[k] in.sample[t] / n) in[t] x[t]}, or its real part if the result is real.
 */
public final class TubeFft {

    private static final Workload WORKLOAD =
            Workload.of(ButterflyOfFour.KERNEL, Mixer.KERNEL, ButterflyOfFive.KERNEL, ButterflyOfThree.KERNEL);

    public static final Workload ALL_KERNELS = WORKLOAD.and(Workload.of(OddButterfly.KERNEL));

    private static final int MAX_LANES = 8 * PAD;

    /** The buffer of a transform takes at most so many numbers, unless even the fewest lanes need more. */
    private static final int BUFFER = 1 << 18;

    /** With fewer tubes, most lanes would be idle, and a long tube does better to fill them itself. */
    private static final int MIN_TUBES = 3;

    private static final int MIN_LONG = 512;

    /** Reading and writing an entry, with its factor, takes as long as so many operations of a matrix product. */
    private static final int MOVING = 50;

    /** A workspace keeps the groups of a few t-products, or of one if the tubes are very long. */
    private static final int KEPT_GROUPS = 6;

    private static final Workspace.Slot<TubeFft> SLOT = new Workspace.Slot<>(TubeFft::new);

    private final Workspace workspace;
    private final View from, to, someFrom, someTo;
    private final LinkedHashMap<TubeGroup.Shape, TubeGroup> recent = new LinkedHashMap<>(KEPT_GROUPS, 1, true);

    private TubeFft(Workspace workspace) {
        this.workspace = workspace;
        from = workspace.newView();
        to = workspace.newView();
        someFrom = workspace.newView();
        someTo = workspace.newView();
    }

    /** Returns the time for one tube, as a number of operations of a matrix product. */
    public static double flopsPerTube(int length, boolean real) {
        int size = real && length % 2 == 0 ? length / 2 : length;
        return (double) MOVING * length + size * Fft.cost(size);
    }

    /** The tubes run across the matrices of both batches. One set of taps must be plain, and none share a sample. */
    public static void transform(int length, Batch tubes, Taps in, Batch result, Taps out, Workers workers) {
        try (Workspace workspace = workers.reaching(tubes, result).open()) {
            TubeFft own = workspace.scratch(SLOT);
            Fibres.asRows(own.to.of(result), own.from.of(tubes), 2);
            own.transform(length, in, out, workers.progress());
        }
    }

    private void transform(int length, Taps in, Taps out, DoubleConsumer progress) {
        boolean real = (in.isPlain() ? from : to).parts() == 1, halved = real && length % 2 == 0;
        int size = halved ? length / 2 : length, most = mostLanes(from.rows() * from.count(), size);
        // A group is some rows of one matrix, or several whole ones.
        long down = Math.ceilDiv(from.rows(), most), matrices = Math.clamp(most / from.rows(), 1, from.count());
        int lanes = most == 1 ? 1 : Dense.padded((int) (Math.ceilDiv(from.rows(), down) * matrices));
        long groups = Math.ceilDiv(from.rows(), lanes);
        double flops = flopsPerTube(length, real) * from.rows() * from.count();
        TubeGroup.Shape shape = new TubeGroup.Shape(length, size, lanes, in, from.parts() == 1, out, to.parts() == 1);
        // The butterflies are about a quarter of the time.
        WORKLOAD.expectStage(flops / 4, workspace.crew());
        workspace.share(groups * Math.ceilDiv(from.count(), matrices), flops, progress, helper -> {
            TubeFft own = helper.scratch(SLOT, 64.0 * Fft.paddedLength(size) * lanes);
            TubeGroup group = own.group(shape);
            return task -> {
                long row = task % groups * lanes, bottom = Math.min(row + lanes, from.rows());
                long first = task / groups * matrices, end = Math.min(first + matrices, from.count());
                group.transform(
                        own.someFrom.of(from).slices(first, end).rows(row, bottom),
                        own.someTo.of(to).slices(first, end).rows(row, bottom));
            };
        });
    }

    /** Returns the group of an earlier call if there is one, since its tables take longer than a small transform. */
    private TubeGroup group(TubeGroup.Shape shape) {
        TubeGroup group = recent.get(shape);
        if (group == null) {
            group = new TubeGroup(shape, workspace);
            recent.put(shape, group);
        }
        while (recent.size() > (shape.size() > TapTable.LONG ? 2 : KEPT_GROUPS)) {
            recent.pollFirstEntry();
        }
        return group;
    }

    private static int mostLanes(long tubes, int size) {
        // Idle lanes cost most where they push the buffer out of the cache.
        int padded = Fft.paddedLength(size), fewest = padded > BUFFER / PAD ? PAD : MIN_TUBES;
        if (size >= MIN_LONG && (tubes < fewest || padded > 4 * BUFFER)) {
            return 1;
        }
        return Math.clamp(BUFFER / 2 / padded & -PAD, PAD, MAX_LANES);
    }
}
