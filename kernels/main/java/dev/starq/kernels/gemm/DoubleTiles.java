package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleTransposer;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** The copies of {@link DoubleTile} that the build derives, as kernels with their drills. */
final class DoubleTiles {

    private static final int EMPTY_CALLS = 7;

    private static final Band DRILLED = new Band();
    private static final double[] ZEROS = new double[64 * LANES];

    /** The tiles of every height that read A where it lies. */
    static final Kernel DIRECT = new Kernel("the double tiles", 70 * Band.VECTORS, directDrills());

    /** The kernel of large products. With 16 registers that is the staged tile, and the two copies that fill its stage. */
    static final Kernel MAIN = MANY_REGISTERS
            ? DIRECT
            : new Kernel(
                    "the staged double tile",
                    280,
                    (call, memory) -> drill(0, call, memory),
                    (call, memory) -> DoubleStage.Vectors.drill(call, memory),
                    (call, memory) -> DoubleTransposer.Vectors.drill(call, memory));

    private DoubleTiles() {}

    /** Runs the tile of a height in vectors. A height of 0 stands for the staged tile, which only a drill calls this way. */
    static void run(Band band, int vectors) {
        switch (vectors) {
            case 0 -> DoubleStagedTile.run(band, ZEROS, ZEROS);
            case 1 -> DoubleTile1.run(band, ZEROS, ZEROS);
            case 2 -> DoubleTile2.run(band, ZEROS, ZEROS);
            case 3 -> DoubleTile3.run(band, ZEROS, ZEROS);
            default -> DoubleTile.run(band, ZEROS, ZEROS);
        }
    }

    private static Kernel.Drill[] directDrills() {
        Kernel.Drill[] drills = new Kernel.Drill[Band.VECTORS];
        Arrays.setAll(drills, i -> (call, memory) -> drill(i + 1, call, memory));
        return drills;
    }

    /** Empty calls get the tile compiled sooner. Shallow sums would do that too, but C2 would then spare few registers for their loop. */
    private static void drill(int vectors, int call, MemorySegment memory) {
        DRILLED.forDrill(call).on(memory, memory, vectors == 0 && call % 8 >= 5 ? ZEROS : memory);
        run(DRILLED, vectors);
        DRILLED.cols = 0;
        for (int i = 0; i < EMPTY_CALLS; i++) {
            run(DRILLED, vectors);
        }
    }
}
