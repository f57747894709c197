package dev.starq.kernels.fft;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import java.util.Arrays;

/**
 * Fourier-type transforms of all tubes in O(n log n) each: entry k of a result is the sum over t of
 * {@code out[k] exp(-2 pi i out.sample[k] in.sample[t] / n) in[t] x[t]}, or its real part if the result is real.
 */
public final class TubeFft {

    private static final int MAX_LANES = 4 * Simd.PAD;

    private final LaneFft fft;
    private final Simd simd;
    private final int lanes;
    private final double[] data;
    private final double[] line;
    private final Transfer transfer = new Transfer();

    private TubeFft(int length, int lanes, Simd simd) {
        this.simd = simd;
        this.lanes = lanes;
        fft = new LaneFft(length, simd);
        data = fft.newBuffer(lanes);
        line = new double[2 * lanes];
    }

    /** The time for one tube, as a number of operations of a matrix product. */
    public static double flopsPerTube(int length) {
        int size = LaneFft.paddedLength(length);
        return 25.0 * size * (Integer.numberOfTrailingZeros(size) + 2) * (size == length ? 1 : 2);
    }

    /** The tubes are the rows of both batches. No two taps of {@code in} share a sample. */
    public static void transform(int length, Batch tubes, Taps in, Batch result, Taps out, Workers workers) {
        boolean merge = tubes.isStackable() && result.isStackable();
        Batch from = merge ? tubes.merged() : tubes, to = merge ? result.merged() : result;
        int lanes = Simd.padded((int) Math.min(MAX_LANES, from.rows()));
        long groups = Math.ceilDiv(from.rows(), lanes);
        // The rotations are about a quarter of the time.
        Workload.ROTATIONS.expectStage(flopsPerTube(length) / 4 * from.rows() * from.count(), workers.threads());
        workers.reaching(from, to)
                .run(groups * from.count(), flopsPerTube(length) * from.rows() * from.count(), workspace -> {
                    TubeFft job = new TubeFft(length, lanes, new Simd(workspace));
                    return task -> {
                        long row = task % groups * lanes, rows = Math.min(lanes, from.rows() - row);
                        job.load(from.get(task / groups).block(row, 0, rows, from.cols()), in);
                        job.fft.transform(job.simd, job.data, lanes);
                        job.store(to.get(task / groups).block(row, 0, rows, to.cols()), out);
                    };
                });
    }

    private void load(Matrix tubes, Taps taps) {
        Arrays.fill(data, 0);
        int parts = tubes.element().parts(), rows = (int) tubes.rows();
        for (int t = 0; t < taps.count(); t++) {
            transfer.read(tubes.columns(t, 1), line, 0, rows * parts);
            int at = 2 * lanes * taps.sample[t];
            for (int lane = 0; lane < rows; lane++) {
                double x = line[lane * parts], y = parts == 2 ? line[2 * lane + 1] : 0;
                data[at + lane] = x * taps.re[t] - y * taps.im[t];
                data[at + lanes + lane] = x * taps.im[t] + y * taps.re[t];
            }
        }
    }

    private void store(Matrix tubes, Taps taps) {
        int parts = tubes.element().parts(), rows = (int) tubes.rows();
        for (int k = 0; k < taps.count(); k++) {
            int at = 2 * lanes * fft.placeOf(taps.sample[k]);
            for (int lane = 0; lane < rows; lane++) {
                double x = data[at + lane], y = data[at + lanes + lane];
                line[lane * parts] = x * taps.re[k] - y * taps.im[k];
                if (parts == 2) {
                    line[2 * lane + 1] = x * taps.im[k] + y * taps.re[k];
                }
            }
            transfer.write(line, 0, rows * parts, tubes.columns(k, 1));
        }
    }
}
