package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.Workload;
import dev.starq.kernels.warmup.Kernel;
import org.jspecify.annotations.Nullable;

/** Gives each task to the fastest code that is compiled: the tiles on segments, the tile on arrays, or the twin. */
final class BestMultiplier implements Multiplier {

    private final Workspace workspace;
    private final Element element;
    private final DirectMultiplier direct;
    private @Nullable Multiplier onArrays;
    private @Nullable Multiplier twin;

    BestMultiplier(Element element, Workspace workspace) {
        this.workspace = workspace;
        this.element = element;
        direct = element.isSingle() ? new FloatDirectGemm(workspace) : new DoubleDirectGemm(workspace);
    }

    /** The kernel that takes a product off the twin soonest. */
    static Kernel firstKernel(Element element) {
        return element.isSingle()
                ? FloatDirectGemm.TILES
                : Workload.PRODUCTS.kernels().getFirst();
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        long done = direct.multiplyLeading(a, b, c), rest = c.count() - done;
        if (rest > 0) {
            fallback(rest * Gemm.sliceFlops(a, c))
                    .multiply(a.range(done, rest), b.range(done, rest), c.range(done, rest));
        }
    }

    private Multiplier fallback(long flops) {
        if (!element.isSingle() && workspace.gate().isOpen(firstKernel(element))) {
            onArrays = onArrays == null ? new ArrayGemm(element.parts(), new Simd(workspace)) : onArrays;
            return onArrays;
        }
        workspace.gate().refuse(firstKernel(element), flops);
        if (twin == null) {
            twin = element.isSingle() ? new FloatScalarGemm() : new DoubleScalarGemm();
        }
        return twin;
    }
}
