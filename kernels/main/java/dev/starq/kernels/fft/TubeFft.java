package dev.starq.kernels.fft;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Dense;

/**
 * Fourier-type transforms of all tubes in O(n log n) each: entry k of a result is the sum over t of
 * {@code out[k] exp(-2 pi i out.sample[k] in.sample[t] / n) in[t] x[t]}, or its real part if the result is real.
 */
public final class TubeFft {

    private static final Workload WORKLOAD = Workload.of(
            ButterflyOfFour.KERNEL,
            TapOut.KERNEL,
            TapIn.KERNEL,
            ButterflyOfTwo.KERNEL,
            ButterflyOfFive.KERNEL,
            ButterflyOfThree.KERNEL);

    public static final Workload ALL_KERNELS = WORKLOAD.and(Workload.of(OddButterfly.KERNEL, Modulation.KERNEL));

    private static final int MAX_LANES = 8 * PAD;

    /** The buffer of a transform takes at most so many numbers, unless even the fewest lanes need more. */
    private static final int BUFFER = 1 << 18;

    /** With fewer tubes, most lanes would be idle, and a long tube does better to fill them itself. */
    private static final int MIN_TUBES = 3;

    private static final int MIN_LONG = 512;

    /** Reading and writing an entry, with its factor, takes as long as so many operations of a matrix product. */
    private static final int MOVING = 50;

    private TubeFft() {}

    /** The time for one tube, as a number of operations of a matrix product. */
    public static double flopsPerTube(int length, boolean real) {
        int size = real && length % 2 == 0 ? length / 2 : length;
        return (double) MOVING * length + size * Fft.cost(size);
    }

    /** The tubes are the rows of both batches. One set of taps must be plain, and none share a sample. */
    public static void transform(int length, Batch tubes, Taps in, Batch result, Taps out, Workers workers) {
        boolean merge = tubes.isStackable() && result.isStackable();
        Batch from = merge ? tubes.merged() : tubes, to = merge ? result.merged() : result;
        boolean real = (in.isPlain() ? from : to).element().parts() == 1, halved = real && length % 2 == 0;
        int size = halved ? length / 2 : length, most = mostLanes(from.rows() * from.count(), size);
        // A group is some rows of one matrix, or several whole ones.
        long down = Math.ceilDiv(from.rows(), most), matrices = Math.clamp(most / from.rows(), 1, from.count());
        int lanes = most == 1 ? 1 : Dense.padded((int) (Math.ceilDiv(from.rows(), down) * matrices));
        long groups = Math.ceilDiv(from.rows(), lanes);
        double flops = flopsPerTube(length, real) * from.rows() * from.count();
        TubeGroup.Shape shape = new TubeGroup.Shape(
                length,
                size,
                lanes,
                in,
                from.element().parts() == 1,
                out,
                to.element().parts() == 1);
        // The butterflies are about a quarter of the time.
        WORKLOAD.expectStage(flops / 4, workers.threads());
        workers.reaching(from, to).run(groups * Math.ceilDiv(from.count(), matrices), flops, workspace -> {
            TubeGroup group = TubeGroup.of(shape, workspace);
            return task -> {
                long row = task % groups * lanes, rows = Math.min(lanes, from.rows() - row);
                long first = task / groups * matrices, count = Math.min(matrices, from.count() - first);
                group.transform(
                        new Batch(from.get(first).block(row, 0, rows, from.cols()), count, from.stride()),
                        new Batch(to.get(first).block(row, 0, rows, to.cols()), count, to.stride()));
            };
        });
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
