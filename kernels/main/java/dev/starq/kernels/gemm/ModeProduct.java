package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workers;

/** The product of a tensor with a matrix along one mode, as a GEMM on the tensor where it lies. */
public final class ModeProduct {

    private ModeProduct() {}

    /**
     * Sets the result to alpha times every fibre multiplied by M, plus beta times itself. The caller picks the mode by viewing both tensors so that their fibres are rows.
     *
     * @param fibres rows of length n
     * @param m p x n
     * @param result as many rows, of length p
     */
    public static void multiply(double alpha, Batch fibres, Matrix m, double beta, Batch result, Workers workers) {
        boolean merge = fibres.isStackable() && result.isStackable();
        Gemm.multiply(
                alpha,
                merge ? fibres.merged() : fibres,
                new Batch(m.transpose(), merge ? 1 : fibres.count(), 0),
                beta,
                merge ? result.merged() : result,
                workers);
    }
}
