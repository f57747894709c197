package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleTransposer;
import dev.starq.kernels.pack.Packed;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Takes the tiles across operands that they can read as they lie. It cuts C into patches whose sums stay in the cache until they are merged. */
final class DoubleSweep {

    /** The columns of A that a strip holds, for which one vector of B has the factors. */
    private static final int STRIP_DEPTH = Math.min(8, LANES);

    /** The height of a full band, in numbers. */
    private static final int TALL = Band.VECTORS * LANES;

    private static final int EMPTY_CALLS = 7;

    private static final Band DRILLED = new Band();
    private static final double[] ZEROS = new double[64 * LANES];

    static final Kernel TILES = new Kernel("the double tiles", 70 * Band.VECTORS, tileDrills());

    /** The kernel of large products. With 32 registers that is the tiles. */
    static final Kernel MAIN = MANY_REGISTERS
            ? TILES
            : new Kernel(
                    "the staged double tile",
                    280,
                    (call, memory) -> drill(0, call, memory),
                    (call, memory) -> DoubleStage.Vectors.drill(call, memory),
                    (call, memory) -> DoubleTransposer.Vectors.drill(call, memory));

    static final Kernel STRIP = new Kernel(
            "DoubleStrip", 200, (call, memory) -> DoubleStrip.run(DRILLED.forDrill(call, memory, STRIP_DEPTH)));

    /** A patch has about so many numbers, in at most so many real columns. One whose sums need no merge is as large as the stage. */
    private static final int PATCH = 3072, PATCH_COLS = 48;

    /** A staged block has at most so many numbers, which is half of L2 on most processors with 16 registers. */
    private static final int STAGE = 256 * 1024 / Double.BYTES;

    /** Small slices share a patch of about so many numbers, which stay in L1. */
    private static final int GROUP = 3072;

    /** Where a triangle's edge crosses a block, a patch has so many real columns. Staged sums of so many terms repay narrower ones. */
    private static final int EDGE_COLS = 12, DEEP = 64;

    private final Gate gate;
    private final DoubleMerge merge;
    private final DoubleTileTwin twin;
    private final Packed sums;
    private final Band band = new Band();
    private final DoubleStage stage;
    private final Task patch;

    private Reading reading = Reading.DIRECT;

    /** Whether the kernel stores to C itself. */
    private boolean storing;

    /** The row at which the present block starts, counted in numbers. */
    private int blockTop;

    DoubleSweep(Workspace workspace) {
        gate = workspace.gate();
        merge = new DoubleMerge(workspace);
        twin = new DoubleTileTwin(workspace);
        sums = new Packed(workspace, 0);
        stage = new DoubleStage(workspace);
        patch = new Task(workspace::newView);
        workspace.onClose(() -> band.on(MemorySegment.NULL, MemorySegment.NULL, MemorySegment.NULL));
    }

    /**
     * Does a task with a depth of one chain. Columns of less than a vector are read as whole ones, so A then needs room after its
     * end, and C must be without gaps.
     */
    void multiply(Task task, Reading wanted) {
        int parts = task.c.parts(),
                height = (int) task.c.rows() * parts,
                cols = (int) task.c.cols(),
                count = (int) task.c.count();
        merge.set(task);
        storing = task.isPlain() && task.c.isNative();

        // Until the strip is compiled, the tiles stand in for it.
        Reading other = MANY_REGISTERS || height < TALL ? Reading.DIRECT : Reading.STAGED;
        reading = wanted != Reading.STREAMED || gate.prefers(STRIP, task.a.numbers()) ? wanted : other;
        if (reading == Reading.STREAMED) {
            run(task, 0, count, 0, height, 0, cols);
            return;
        }
        int slice = 0;
        if (storing && height < LANES) {
            // The vector of a short column spills into the next ones, which are stored after it. Only the last slices
            // have no room for that.
            slice = Math.max(0, count - Math.ceilDiv(LANES, height * cols));
            run(task, 0, slice, 0, height, 0, cols);
            storing = false;
        }
        boolean staged = reading == Reading.STAGED, whole = task.part == Part.ALL || height < LANES;
        int most = staged
                ? (int) Plan.evenShare(height, Math.min(STAGE / task.a.cols(), PATCH / Band.COLS) & -TALL, TALL)
                : Math.max(1, PATCH / (Math.min(cols * parts, PATCH_COLS) * TALL)) * TALL;
        int widest = staged ? (isFused(task) ? STAGE : PATCH) / most / Band.COLS * Band.COLS : PATCH_COLS;
        int width = height < LANES ? cols : Math.min(cols, widest / parts);
        for (int group = Math.max(1, GROUP / (height * cols * parts)); slice < count; slice += group) {
            for (int top = 0, bottom; top < height; top = bottom) {
                bottom = staged
                        ? patchEnd(top, most, height)
                        : whole ? height : top + bandHeight(height - top, Band.VECTORS);
                blockTop = top;
                stage.aim(task.a, top / parts, bottom / parts);
                if (whole) {
                    runBlock(task, slice, Math.min(count, slice + group), bottom, most, width);
                } else {
                    runTriangle(task, top, bottom, width);
                }
            }
        }
    }

    /** Returns whether the tile merges its own sums into C. */
    private boolean isFused(Task task) {
        return reading == Reading.STAGED && (task.beta == 0 || task.beta == 1);
    }

    /** Returns where a patch of so many rows ends. It takes the rest as well if that is less than a band. */
    private static int patchEnd(int top, int rows, int end) {
        return end - top < rows + TALL ? end : top + rows;
    }

    /** Does the present block of some slices, in patches of one size. */
    private void runBlock(Task task, int slice, int lastSlice, int blockBottom, int height, int width) {
        for (int col = 0, cols = (int) task.c.cols(); col < cols; col += width) {
            for (int top = blockTop, bottom; top < blockBottom; top = bottom) {
                bottom = patchEnd(top, height, blockBottom);
                run(task, slice, lastSlice, top, bottom, col, Math.min(cols, col + width));
            }
        }
    }

    /** The last two bands share their rows evenly, since a low tile spends more time on loading than on multiplying. */
    private static int bandHeight(int rows, int most) {
        int vectors = Math.ceilDiv(rows, LANES);
        return vectors <= most ? rows : LANES * Math.min(most, vectors / 2);
    }

    /** Does the wanted part of a block of one slice. */
    private void runTriangle(Task task, int top, int bottom, int width) {
        boolean upper = task.part == Part.UPPER;
        int parts = task.c.parts(), cols = (int) task.c.cols(), unit = reading == Reading.STAGED ? TALL : LANES;
        int narrow = (reading == Reading.STAGED && task.a.cols() >= DEEP ? Band.COLS : EDGE_COLS) / parts;
        // The diagonal enters the block in the first of these columns, and has left it in the second.
        int enters = (int) task.diagonal + top / parts, leaves = enters + (bottom - top) / parts;
        for (int col = upper ? Math.max(0, enters) : 0, stop = upper ? cols : Math.min(cols, leaves), end;
                col < stop;
                col = end) {
            int before = Math.min(width, enters - col) / narrow * narrow;
            end = Math.min(stop, col + (col >= leaves ? width : Math.max(narrow, before)));
            int from = upper ? top : Math.clamp(top + ((col - enters) * parts & -unit), top, bottom - unit);
            int to = upper ? Math.clamp(top + ((end - enters) * parts + unit - 1 & -unit), top + unit, bottom) : bottom;
            run(task, 0, 1, from, to, col, end);
        }
    }

    /** Does one patch, whose top and bottom count numbers. */
    private void run(Task task, int slice, int lastSlice, int top, int bottom, int col, int end) {
        if (slice == lastSlice) {
            return;
        }
        int parts = task.c.parts();
        View a = patch.a.of(task.a).slices(slice, lastSlice).rows(top / parts, bottom / parts);
        View b = patch.b.of(task.b).slices(slice, lastSlice).columns(col, end);
        View c = patch.c
                .of(task.c)
                .slices(slice, lastSlice)
                .rows(top / parts, bottom / parts)
                .columns(col, end);
        // The products with the imaginary parts of B lie in a second plane.
        long plane = c.numbers() + 2L * LANES & -LANES;
        boolean strips = reading == Reading.STREAMED, staged = reading == Reading.STAGED, fused = isFused(task);
        band.adds = fused && task.beta == 1;
        band.complex = parts == 2;
        band.scales = fused && (band.complex || task.alpha != 1);
        View out = storing || fused ? c : sums.reserve(c, c.element(), parts * plane);
        if (!gate.enter(strips ? STRIP : staged ? MAIN : TILES, 2 * c.numbers() * parts * a.cols())) {
            twin.multiply(patch, merge);
            return;
        }
        band.on(staged ? b.memory() : a.memory(), b.memory(), out.memory());
        band.aStep = Double.BYTES * a.colStride();
        band.bStep = a.cols() == 1 ? 1 : (int) b.rowStride();
        band.bOdd = parts == 1 ? (int) b.colStride() : 1;
        band.bPair = (3 - parts) * (int) b.colStride();
        band.cOdd = Double.BYTES * (parts == 1 ? out.colStride() : fused ? 0 : plane);
        band.cPair = Double.BYTES * out.colStride() * (3 - parts);
        band.cols = (end - col) * parts;
        for (int k = 0, depth = (int) a.cols(); k < depth; k += band.depth) {
            band.depth = strips ? Math.min(STRIP_DEPTH, depth - k) : depth;
            band.resumes = k > 0;
            if (staged) {
                runStaged(b, out, slice, top - blockTop, bottom - top);
            } else {
                runBands(a, b, out, k, bottom - top);
            }
        }
        gate.leave();
        if (!storing && !fused) {
            merge.run(out, plane, c, c);
        }
    }

    /** One call of the staged tile takes a whole slice, from a row of the stage on. */
    private void runStaged(View b, View out, int firstSlice, int top, int height) {
        band.slices = 1;
        band.last = (long) Double.BYTES * LANES;
        band.lowest = (long) Double.BYTES * (height - TALL);
        band.shared = -height & TALL - 1;
        band.stagedAt = Math.ceilDiv(top, TALL) * TALL * band.depth;
        for (int slice = 0; slice < out.count(); slice++) {
            band.bAt = Double.BYTES * b.at(0, 0, slice);
            band.cAt = Double.BYTES * out.at(0, 0, slice);
            DoubleStagedTile.run(band, stage.of(firstSlice + slice), merge.factors);
        }
    }

    /** One call of a tile takes all slices if they are one band high, and otherwise all bands of full height. */
    private void runBands(View a, View b, View out, int k, int height) {
        boolean strips = reading == Reading.STREAMED;
        int most = strips ? 2 : Band.VECTORS, tall = most * LANES;
        boolean low = height <= tall;
        band.aNext = Double.BYTES * (low ? a.stride() : tall);
        band.bNext = Double.BYTES * (low ? b.stride() : 0);
        band.cNext = Double.BYTES * (low ? out.stride() : tall);
        for (int slice = 0; slice < (low ? 1 : out.count()); slice++) {
            band.bAt = Double.BYTES * b.at(k, 0, slice);
            for (int top = 0, rows; top < height; top += low ? rows : rows * band.slices) {
                rows = bandHeight(height - top, most);
                band.slices = low ? (int) out.count() : Math.max(1, (height - top) / tall - 1);
                band.last = (long) Double.BYTES * Math.max(0, rows - LANES);
                band.aAt = Double.BYTES * (a.at(0, k, slice) + top);
                band.cAt = Double.BYTES * (out.at(0, 0, slice) + top);
                if (strips) {
                    DoubleStrip.run(band);
                } else {
                    runTile(band, Math.ceilDiv(rows, LANES));
                }
            }
        }
    }

    /** A height of 0 stands for the staged tile, which only a drill calls this way. */
    private static void runTile(Band band, int vectors) {
        switch (vectors) {
            case 0 -> DoubleStagedTile.run(band, ZEROS, ZEROS);
            case 1 -> DoubleTile1.run(band, ZEROS, ZEROS);
            case 2 -> DoubleTile2.run(band, ZEROS, ZEROS);
            case 3 -> DoubleTile3.run(band, ZEROS, ZEROS);
            default -> DoubleTile.run(band, ZEROS, ZEROS);
        }
    }

    private static Kernel.Drill[] tileDrills() {
        Kernel.Drill[] drills = new Kernel.Drill[Band.VECTORS];
        Arrays.setAll(drills, i -> (call, memory) -> drill(i + 1, call, memory));
        return drills;
    }

    /** Empty calls get the tile compiled sooner. Shallow sums would do that too, but C2 would then spare few registers for their loop. */
    private static void drill(int vectors, int call, MemorySegment memory) {
        DRILLED.forDrill(call, memory, 11).on(memory, memory, vectors == 0 && call % 8 >= 5 ? ZEROS : memory);
        runTile(DRILLED, vectors);
        DRILLED.cols = 0;
        for (int i = 0; i < EMPTY_CALLS; i++) {
            runTile(DRILLED, vectors);
        }
    }
}
