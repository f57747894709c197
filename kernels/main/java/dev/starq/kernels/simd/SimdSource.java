package dev.starq.kernels.simd;

import dev.starq.kernels.Platform;
import dev.starq.kernels.Warmup;
import dev.starq.kernels.Workspace;
import java.util.List;

/** Hands one thread the vector loops once they are compiled, and their scalar twin until then. */
public final class SimdSource {

    private final Workspace workspace;
    private final Simd twin = new ScalarSimd();
    private final Simd vector = Platform.VECTOR ? new VectorSimd() : twin;
    private final Warmup warmup = new Warmup(Platform.VECTOR ? new SimdDrills(vector).all() : List.of());

    public SimdSource(Workspace workspace) {
        this.workspace = workspace;
    }

    /** Long loops ask again at each step: this is also where they stop on an interrupt. */
    public Simd get() {
        workspace.checkpoint();
        return warmup.isCompiled() ? vector : twin;
    }
}
