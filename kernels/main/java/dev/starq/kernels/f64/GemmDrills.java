package dev.starq.kernels.f64;

import static dev.starq.kernels.f64.Blocking.B_STRIDE;
import static dev.starq.kernels.f64.Blocking.EDGE_COLS;
import static dev.starq.kernels.f64.Blocking.LANES;
import static dev.starq.kernels.f64.Blocking.TILE_COLS;
import static dev.starq.kernels.f64.Blocking.TILE_ROWS;
import static dev.starq.kernels.f64.Blocking.TILE_VECTORS;
import static dev.starq.kernels.f64.Blocking.VECTOR_BYTES;

import dev.starq.kernels.Warmup.Drill;
import dev.starq.kernels.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.List;

/** The warm-up drills of the kernels under {@link VectorGemm}. They work on zeros. */
public final class GemmDrills {

    private static final int DEPTH = 32;
    private static final long COLUMN = (long) TILE_ROWS * Double.BYTES;

    private final MemorySegment memory;
    private final Panel panel;
    private final double[] b = new double[EDGE_COLS * B_STRIDE];

    public GemmDrills(Workspace workspace) {
        memory = workspace.allocate(DEPTH * COLUMN);
        panel = new Panel().at(memory, 0, COLUMN);
    }

    public List<Drill> all() {
        return List.of(
                new Drill(TILE_COLS * DEPTH * (5 * TILE_VECTORS + 4), this::tile),
                new Drill(EDGE_COLS * DEPTH * 13, this::edgeTile),
                new Drill(8 * DEPTH * (2 * TILE_VECTORS + 2), this::packLeft),
                new Drill(16 * DEPTH * 2 * TILE_VECTORS, this::timesI),
                new Drill(32 * EDGE_COLS * 2 * TILE_VECTORS, this::packRight),
                new Drill(5 * 8 * 6 * 9, this::small));
    }

    private void tile() {
        for (int cols = 1; cols <= TILE_COLS; cols++) {
            Tile.multiply(panel, b, 0, panel, cols, DEPTH, cols != 3);
        }
    }

    private void edgeTile() {
        for (int cols = 1; cols <= EDGE_COLS; cols++) {
            EdgeTile.multiply(panel, b, 0, panel, cols, DEPTH, cols % 3 - 1);
        }
    }

    private void packLeft() {
        for (int round = 0; round < 16; round++) {
            Packing.left(panel, DEPTH, round % 2 == 0, memory, COLUMN);
        }
    }

    private void timesI() {
        for (int round = 0; round < 16; round++) {
            Packing.timesI(memory, DEPTH / 2, round == 0 ? VECTOR_BYTES : COLUMN);
        }
    }

    private void packRight() {
        for (int round = 0; round < 32; round++) {
            Packing.right(panel, round == 0 ? LANES : TILE_ROWS, EDGE_COLS, b);
        }
    }

    private void small() {
        Panel packed = new Panel().at(memory, 0, 2L * Double.BYTES);
        for (int cols = 1; cols <= 5; cols++) {
            SmallGemm.multiply(packed, b, packed, 8, cols, cols == 1 ? 1 : 6);
        }
    }
}
