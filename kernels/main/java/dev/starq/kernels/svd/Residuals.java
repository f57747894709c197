package dev.starq.kernels.svd;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Dense;

/**
 * Tells whether eigenvectors Z of A' A serve as singular vectors of A. The rounding errors of the Gram matrix, over a small
 * singular value, can exceed LAPACK's test ratio; they do where equal terms make them add up.
 */
final class Residuals {

    /** Half of the ratio that is promised. */
    private static final double LIMIT = 25 * Math.ulp(1.0);

    private final Gate gate;
    private final Gemm gemm;
    private final Dense back;
    private final Dense within;

    /** @param back scratch, which others may use between the calls */
    Residuals(Dense back, Workspace workspace) {
        this.back = back;
        gate = workspace.gate();
        gemm = Gemm.of(workspace);
        within = new Dense(back.parts);
    }

    /**
     * @param a tall, with so many columns; Z counts as zero in the rows that it lacks
     * @param image A Z, with its largest column first
     */
    boolean areSmall(Dense a, int cols, Dense z, Dense image) {
        gemm.multiply(gemm.a(a).columns(0, cols).adjoint(), gemm.b(image), gemm.c(back.reshape(cols, z.cols())));
        // Jacobi will remove what lies within the span of Z.
        gemm.multiply(gemm.a(z).adjoint(), gemm.b(back).rows(0, z.rows()), gemm.c(within.reshape(z.cols(), z.cols())));
        gemm.add(-1, gemm.a(z), gemm.b(within), gemm.c(back).rows(0, z.rows()));
        // The first pair bounds the 1-norms of A and of A' from below; the caller's matrix may be either.
        double norm = oneNorm(image, 0) / oneNorm(z, 0);
        double limit = LIMIT * image.rows() * Math.min(norm, Dot.squaredNorm(gate, image, 0) / norm);
        for (int j = 0; j < z.cols(); j++) {
            if (oneNorm(back, j) > limit * Math.sqrt(Dot.squaredNorm(gate, image, j))) {
                return false;
            }
        }
        return true;
    }

    private static double oneNorm(Dense a, int col) {
        double sum = 0;
        double[] x = a.data;
        for (int at = a.at(col), end = at + a.length(); at < end; at += 4) {
            sum += (Math.abs(x[at]) + Math.abs(x[at + 1])) + (Math.abs(x[at + 2]) + Math.abs(x[at + 3]));
        }
        return sum;
    }
}
