package dev.starq.kernels.simd;

import dev.starq.kernels.Platform;
import dev.starq.kernels.Warmup;
import dev.starq.kernels.Workers;
import dev.starq.kernels.Workspace;
import java.util.List;
import java.util.function.Consumer;

/** Hands one thread the vector loops once they are compiled, and their scalar twin until then. */
public final class SimdSource {

    /** Which loops the work calls. Only those are waited for. */
    public enum Use {
        DOTS,
        ROTATIONS,
        LANES,
        MATRICES
    }

    private final Workspace workspace;
    private final Simd twin = new ScalarSimd();
    private final Simd vector = Platform.VECTOR ? new VectorSimd() : twin;
    private final Warmup warmup;

    public SimdSource(Workspace workspace) {
        this(workspace, Use.MATRICES);
    }

    public SimdSource(Workspace workspace, Use use) {
        this.workspace = workspace;
        SimdDrills drills = new SimdDrills(vector);
        warmup = new Warmup(
                !Platform.VECTOR
                        ? List.of()
                        : switch (use) {
                            case DOTS -> drills.forDots();
                            case ROTATIONS -> drills.forRotations();
                            case LANES -> drills.forLanes();
                            case MATRICES -> drills.forMatrices();
                        });
    }

    /** Runs work on the calling thread. */
    public static void alone(Consumer<SimdSource> work) {
        Workers.of(1).run(1, 0, workspace -> _ -> work.accept(new SimdSource(workspace)));
    }

    /** Long loops ask again at each step: this is also where they stop on an interrupt. */
    public Simd get() {
        workspace.checkpoint();
        return warmup.isCompiled() ? vector : twin;
    }
}
