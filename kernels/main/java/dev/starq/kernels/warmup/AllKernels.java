package dev.starq.kernels.warmup;

import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.fft.TubeFft;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.svd.FacewiseSvd;
import java.util.List;

/** The list of every vector kernel, for a warm-up that is asked for. */
public final class AllKernels {

    private AllKernels() {}

    public static List<Kernel> list() {
        return FacewiseSvd.ALL_KERNELS
                .and(Gemm.ALL_KERNELS)
                .and(TubeFft.ALL_KERNELS)
                .and(Norms.WORKLOAD)
                .kernels();
    }
}
