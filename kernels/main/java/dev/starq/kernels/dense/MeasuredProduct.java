package dev.starq.kernels.dense;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.View;
import dev.starq.kernels.Workers;
import dev.starq.kernels.gemm.Gemm;

/** A product that also gives the norm of its left factor. Each block of that is measured, and then multiplied while it is in the cache. */
public final class MeasuredProduct {

    /** A block has about so many bytes, in columns long enough for the hardware prefetcher. */
    private static final int BLOCK_BYTES = 512 * 1024;

    private static final int MOST_TASKS = 64;

    private MeasuredProduct() {}

    /** Sets C to A B, for a tall A. Returns the norm of A, which is NaN or infinity if an entry is. */
    public static double multiply(Matrix a, Matrix b, Matrix c, Workers workers) {
        long height = Math.max(128, BLOCK_BYTES / (a.cols() * a.element().bytes()) & -64),
                blocks = Math.ceilDiv(a.rows(), height);
        double[] norms = new double[(int) Math.min(MOST_TASKS, blocks)];
        double flops = 2.0
                * a.rows()
                * a.cols()
                * b.cols()
                * a.element().parts()
                * a.element().parts();
        Batch left = Batch.of(a), right = Batch.of(b), out = Batch.of(c);
        Gemm.WORKLOAD.expectStage(flops, workers.threads());
        workers.reaching(left, right, out).run(norms.length, flops + 32.0 * a.rows() * a.cols(), workspace -> {
            Gemm gemm = Gemm.of(workspace);
            Norms sum = Norms.of(workspace);
            View x = new View(), y = new View().of(right), z = new View();
            return task -> {
                sum.clear();
                for (long block = blocks * task / norms.length; block < blocks * (task + 1) / norms.length; block++) {
                    long top = block * height, bottom = Math.min(a.rows(), top + height);
                    for (long col = 0; col < a.cols(); col += 8) {
                        sum.add(x.of(left).rows(top, bottom).columns(col, Math.min(a.cols(), col + 8)));
                    }
                    gemm.multiply(x.of(left).rows(top, bottom), y, z.of(out).rows(top, bottom));
                }
                norms[(int) task] = sum.norm();
            };
        });
        return Norms.of(norms, 0, norms.length);
    }
}
