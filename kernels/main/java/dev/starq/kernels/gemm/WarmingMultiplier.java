package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Multiplier;
import dev.starq.kernels.Platform;
import dev.starq.kernels.Warmup;
import dev.starq.kernels.Workspace;
import java.util.List;

/** The vector GEMM of one precision once it is compiled, and its scalar twin until then. */
final class WarmingMultiplier implements Multiplier {

    private final Multiplier twin;
    private final Multiplier vector;
    private final Warmup warmup;

    WarmingMultiplier(Batch a, Batch b, Batch c, Workspace workspace) {
        Element element = c.element();
        twin = element.isSingle() ? new dev.starq.kernels.f32.ScalarGemm() : new dev.starq.kernels.f64.ScalarGemm();
        if (!Platform.VECTOR) {
            vector = twin;
            warmup = new Warmup(List.of());
        } else if (element.isSingle()) {
            vector = new dev.starq.kernels.f32.VectorGemm(workspace);
            warmup = new Warmup(new dev.starq.kernels.f32.GemmDrills(workspace).of(a, b, c));
        } else {
            vector = new dev.starq.kernels.f64.VectorGemm(workspace);
            warmup = new Warmup(new dev.starq.kernels.f64.GemmDrills(workspace).of(a, b, c));
        }
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        (warmup.isCompiled() ? vector : twin).multiply(a, b, c);
    }
}
