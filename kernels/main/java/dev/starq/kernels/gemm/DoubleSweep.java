package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/** Takes the tiles across operands that they can read as they lie, one band of rows after the other. */
final class DoubleSweep {

    /** The tiles on arrays, which can do every product. */
    static final Kernel TILES = new Kernel("the double tiles", 250, arena -> drills(arena, false));

    /** The same tiles on native memory, which spare a small product two copies, and give a large one aligned loads. */
    static final Kernel DIRECT_TILES = new Kernel("the direct double tiles", 400, arena -> drills(arena, true));

    static final Kernel FIXED_TILE = new Kernel(
            "the fixed double tile", 150, arena -> List.of(drill(arena, MANY_REGISTERS, Band.TILE_VECTORS, true)));

    private final Gate gate;
    private final Band band = new Band();
    private final DoubleMerge merge = new DoubleMerge();

    /** Where the direct tiles leave sums that are to be merged. */
    private MemorySegment nativeSums = MemorySegment.NULL;

    /** Whether A is native memory, and whether the tiles store to C themselves. */
    private boolean direct, storing;

    /** Whether B suits the tile with fixed distances. */
    private boolean fixed;

    DoubleSweep(Gate gate) {
        this.gate = gate;
    }

    /**
     * C = alpha A B + beta C for all slices. Columns of less than a vector are read and written as whole ones. So A and C
     * then need room after their end, and unless beta is 0, the columns of C must be a vector apart. C may be native memory
     * only if A is, and the product is a real one that overwrites it.
     *
     * @param diagonal the column of C in which its first row meets the diagonal
     */
    void multiply(double alpha, View a, View b, double beta, View c, Part part, long diagonal) {
        int parts = c.parts(), cols = (int) c.cols(), height = Math.max(LANES, (int) c.rows() * parts);
        merge.set(alpha, beta, a, b);
        direct = a.memory() instanceof MemorySegment;
        storing = merge.isPlain() && direct == c.memory() instanceof MemorySegment;
        if (direct && !storing && nativeSums.byteSize() == 0) {
            nativeSums = Arena.ofAuto().allocate((long) Double.BYTES * merge.sums.length, 64);
        }
        band.on(a.memory(), b.memory(), storing ? c.memory() : direct ? nativeSums : merge.sums)
                .stride(a, b, c);
        band.cStep = storing ? c.colStride() : DoubleMerge.STRIDE;
        fixed = (MANY_REGISTERS ? direct : !direct && band.aStep == DoubleSquareTile.A_STRIDE)
                && parts == 1
                && c.count() == 1
                && band.bStep == 1
                && band.toOdd == Band.FIXED_STRIDE
                && FIXED_TILE.isCompiled();
        // Slices of one band go to the tiles all at once.
        band.slices = storing && height <= DoubleMerge.STRIDE ? (int) c.count() : 1;
        for (int slice = 0; slice < c.count(); slice += band.slices) {
            for (int top = 0, rows; top < height; top += rows) {
                rows = bandHeight(height - top);
                if (part == Part.ALL) {
                    run(a, b, c, slice, top, rows, 0, cols);
                } else {
                    runTriangle(a, b, c, top, rows, part == Part.UPPER, diagonal);
                }
            }
        }
    }

    /** The last bands share their rows evenly, since a low tile spends more time on loading than on multiplying. */
    private static int bandHeight(int rows) {

        int vectors = Math.ceilDiv(rows, LANES), most = Band.TILE_VECTORS;
        return vectors <= most ? rows : LANES * (vectors <= 2 * most - 2 ? (vectors + 1) / 2 : most);
    }

    /** Where a band crosses the diagonal, each tile takes only the vectors that it must. */
    private void runTriangle(View a, View b, View c, int top, int rows, boolean upper, long diagonal) {
        int parts = c.parts(),
                cols = (int) c.cols(),
                width = (fixed ? Band.FIXED_COLS : Band.TILE_COLS) / parts,
                least = fixed && !MANY_REGISTERS ? rows : Math.min(rows, 2 * LANES);
        int corner = (int) diagonal + top / parts, end = Math.clamp(corner + rows / parts, 0, cols);
        int col = Math.clamp(corner, 0, cols);
        if (upper) {
            for (int some; col < cols && (some = (col + width - corner) * parts) <= rows - LANES; col += width) {
                run(
                        a,
                        b,
                        c,
                        0,
                        top,
                        Math.max(least, Math.ceilDiv(some, LANES) * LANES),
                        col,
                        Math.min(cols, col + width));
            }
            run(a, b, c, 0, top, rows, Math.min(col, cols), cols);
            return;
        }
        col = Math.min(end, Math.ceilDiv(Math.clamp(corner + LANES / parts, 0, cols), width) * width);
        run(a, b, c, 0, top, rows, 0, col);
        for (; col < end; col += width) {
            int skip = Math.min((col - corner) * parts & -LANES, rows - least + (LANES - 1) & -LANES);
            run(a, b, c, 0, top + skip, rows - skip, col, Math.min(end, col + width));
        }
    }

    private void run(View a, View b, View c, int slice, int top, int height, int first, int end) {
        band.height = height;
        band.aAt = a.at(0, 0, slice) + top;
        for (int col = first, cols; col < end; col += cols) {
            cols = storing ? end - col : Math.min(end - col, DoubleMerge.COLS >> (merge.parts - 1));
            long at = c.at(0, col, slice) + top;
            band.cols = cols * merge.parts;
            band.bAt = (int) b.at(0, col, slice);
            band.cAt = storing ? at : 0;
            runTiles();
            if (!storing) {
                if (direct) {
                    MemorySegment.copy(
                            nativeSums,
                            JAVA_DOUBLE_UNALIGNED,
                            0,
                            merge.sums,
                            0,
                            cols * merge.parts * DoubleMerge.STRIDE);
                }
                merge.run(gate, (double[]) c.memory(), (int) at, (int) c.colStride(), height, cols);
            }
        }
    }

    private void runTiles() {
        int cols = band.cols, whole = cols - cols % Band.FIXED_COLS;
        if (fixed && whole > 0 && band.height == Band.TILE_VECTORS * LANES) {
            band.cols = whole;
            gate.admit(FIXED_TILE, 2L * band.height * whole * band.depth);
            runFixed(band);
            fixed = gate.leave();
            if (whole == cols) {
                return;
            }
            band.cols = cols - whole;
            band.bAt += whole * Band.FIXED_STRIDE;
            band.cAt += whole * band.cStep;
        }
        long flops = 2L * band.height * band.cols * band.depth * band.slices;
        if (gate.enter(direct ? DIRECT_TILES : TILES, flops)) {
            runVectors(band, direct);
            gate.leave();
        } else if (direct) {
            DoubleTileTwin.runOnNative(band);
        } else {
            DoubleTileTwin.run(band);
        }
    }

    private static void runFixed(Band band) {
        if (MANY_REGISTERS) {
            DoubleFixedTile.run(band);
            return;
        }
        for (int col = 0; col < band.cols; col += DoubleSquareTile.SIDE) {
            DoubleSquareTile.run(band, col);
        }
    }

    static void runVectors(Band band, boolean direct) {
        int vectors = Math.ceilDiv(band.height, LANES);
        if (direct) {
            switch (vectors) {
                case 4 -> DoubleDirectTile.run(band);
                case 3 -> DoubleDirectTile3.run(band);
                default -> DoubleDirectTile2.run(band);
            }
        } else {
            switch (vectors) {
                case 4 -> DoubleTile.run(band);
                case 3 -> DoubleTile3.run(band);
                default -> DoubleTile2.run(band);
            }
        }
    }

    void release() {
        band.on(merge.sums, merge.sums, merge.sums);
    }

    private static List<Runnable> drills(Arena arena, boolean direct) {
        List<Runnable> drills = new ArrayList<>();
        for (int vectors = 2; vectors <= Band.TILE_VECTORS; vectors++) {
            drills.add(drill(arena, direct, vectors, false));
        }
        return drills;
    }

    private static Runnable drill(Arena arena, boolean direct, int vectors, boolean fixed) {
        double[] zeros = new double[2 * Band.FIXED_COLS * Band.FIXED_STRIDE];
        Object[] memory = direct ? Kernel.nativeZeros(arena, vectors * LANES) : Kernel.repeated(zeros);
        Band band = new Band();
        band.height = vectors * LANES;
        band.bStep = 1;
        return () -> {
            for (int call = 0; call < Kernel.CALLS; call++) {
                band.on(memory[call], zeros, memory[(call + 1) % Kernel.CALLS]);
                band.cols = fixed && !direct ? 1 : 1 + call % 7;
                band.depth = 1 + call % 3 * 2;
                band.slices = call == 3 ? 2 : 1;
                if (fixed) {
                    runFixed(band);
                } else {
                    runVectors(band, direct);
                }
            }
        };
    }
}
