package dev.starq.kernels.f64;

import static dev.starq.kernels.f64.Blocking.B_STRIDE;
import static dev.starq.kernels.f64.Blocking.EDGE_COLS;
import static dev.starq.kernels.f64.Blocking.LANES;
import static dev.starq.kernels.f64.Blocking.TILE_COLS;
import static dev.starq.kernels.f64.Blocking.TILE_ROWS;
import static dev.starq.kernels.f64.Blocking.TILE_VECTORS;
import static dev.starq.kernels.f64.Blocking.VECTOR_BYTES;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Warmup.Drill;
import dev.starq.kernels.Workspace;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/** The warm-up drills of the kernels under {@link VectorGemm}. They work on zeros. */
public final class GemmDrills {

    private static final int DEPTH = 32;
    private static final long COLUMN = (long) TILE_ROWS * Double.BYTES;

    private final MemorySegment memory;
    private final Panel panel;
    private final double[] right = new double[EDGE_COLS * B_STRIDE];

    public GemmDrills(Workspace workspace) {
        memory = workspace.allocate(DEPTH * COLUMN);
        panel = new Panel().at(memory, 0, COLUMN);
    }

    /** Only those that a product of this kind can reach. */
    public List<Drill> of(Batch a, Batch b, Batch c) {
        List<Drill> drills = new ArrayList<>();
        drills.add(new Drill(TILE_COLS * DEPTH * (5 * TILE_VECTORS + 4), this::tile));
        drills.add(new Drill(EDGE_COLS * DEPTH * 13, this::edgeTile));
        drills.add(new Drill(8 * DEPTH * (2 * TILE_VECTORS + 2), this::packLeft));
        if (Blocking.isShort(b.first())) {
            drills.add(new Drill(16 * EDGE_COLS * 8, this::packRight));
        }
        if (c.element().parts() == 2) {
            drills.add(new Drill(4 * DEPTH * 2 * TILE_VECTORS, this::timesI));
        }
        if (Blocking.streams(a.first(), (int) c.cols())) {
            drills.add(new Drill(StreamTile.VECTORS * 8 * (3 * 8 + 9 * 14), this::stream));
        }
        if (SmallGemm.share(a, b, c) > 0) {
            if (FourByFour.suits(a, c)) {
                return List.of(new Drill(2 * DEPTH * 26, this::fourByFour));
            }
            drills.add(new Drill(SmallGemm.MAX_DEPTH * 16 * (4 + 2 * SmallGemm.MAX_DEPTH), this::small));
        }
        return drills;
    }

    private void tile() {
        for (int cols = 1; cols <= TILE_COLS; cols++) {
            Tile.multiply(panel, right, 0, panel, cols, DEPTH, cols != 3);
        }
    }

    private void edgeTile() {
        for (int cols = 1; cols <= EDGE_COLS; cols++) {
            EdgeTile.multiply(panel, right, 0, panel, cols, DEPTH, cols % 3 - 1);
        }
    }

    private void packLeft() {
        for (int round = 0; round < 16; round++) {
            Packing.left(panel, DEPTH, round % 2 == 0, memory, COLUMN);
        }
    }

    private void timesI() {
        for (int round = 0; round < 5; round++) {
            Packing.timesI(memory, DEPTH / 2, round == 0 ? VECTOR_BYTES : COLUMN);
        }
    }

    private void packRight() {
        for (int round = 0; round < 16; round++) {
            Packing.right(panel, round == 0 ? 5 * LANES : TILE_ROWS, round == 1 ? 1 : EDGE_COLS, right);
        }
    }

    private void stream() {
        for (int cols = 1; cols <= 4; cols++) {
            StreamTile.multiplyAdd(panel, right, 0, panel, cols, cols == 1 ? StreamTile.ROWS : 8 * StreamTile.ROWS);
        }
    }

    private void fourByFour() {
        int slices = (int) (memory.byteSize() / FourByFour.SLICE_BYTES);
        for (int round = 0; round < 3; round++) {
            FourByFour.multiply(panel, panel, panel, round == 0 ? 1 : slices);
        }
    }

    private void small() {
        Panel packed = new Panel().at(memory, 0, 2L * Double.BYTES);
        for (int depth = 1; depth <= SmallGemm.MAX_DEPTH; depth++) {
            SmallGemm.multiply(packed, packed, packed, 8, 4, depth);
        }
    }
}
