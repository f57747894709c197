package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.pack.Packed;
import java.lang.foreign.MemorySegment;

/** Takes the tiles across operands that they can read as they lie. It cuts C into patches whose sums stay in the cache until they are merged. */
final class DoubleSweep {

    /** The height of a full band, in numbers. */
    private static final int TALL = Band.VECTORS * LANES;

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

    /** Whether the present task goes through the stage. */
    private boolean staged;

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
    void multiply(Task task, boolean staging) {
        staged = staging;
        int parts = task.c.parts(),
                height = (int) task.c.rows() * parts,
                cols = (int) task.c.cols(),
                count = (int) task.c.count();
        merge.set(task);
        storing = task.isPlain() && task.c.isNative();

        int slice = 0;
        if (storing && height < LANES) {
            // The vector of a short column spills into the next ones, which are stored after it. Only the last slices
            // have no room for that.
            slice = Math.max(0, count - Math.ceilDiv(LANES, height * cols));
            run(task, 0, slice, 0, height, 0, cols);
            storing = false;
        }
        boolean whole = task.part == Part.ALL || height < LANES;
        int most = staged
                ? (int) Plan.evenShare(height, Math.min(STAGE / task.a.cols(), PATCH / Band.COLS) & -TALL, TALL)
                : Math.max(1, PATCH / (Math.min(cols * parts, PATCH_COLS) * TALL)) * TALL;
        int widest = staged ? (isFused(task) ? STAGE : PATCH) / most / Band.COLS * Band.COLS : PATCH_COLS;
        int width = height < LANES ? cols : Math.min(cols, widest / parts);
        for (int group = Math.max(1, GROUP / (height * cols * parts)); slice < count; slice += group) {
            for (int top = 0, bottom; top < height; top = bottom) {
                bottom = staged ? patchEnd(top, most, height) : whole ? height : top + bandHeight(height - top);
                blockTop = top;
                if (staged) {
                    stage.aim(task.a, top / parts, bottom / parts);
                }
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
        return staged && (task.beta == 0 || task.beta == 1);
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
    private static int bandHeight(int rows) {
        int vectors = Math.ceilDiv(rows, LANES);
        return vectors <= Band.VECTORS ? rows : LANES * Math.min(Band.VECTORS, vectors / 2);
    }

    /** Does the wanted part of a block of one slice. */
    private void runTriangle(Task task, int top, int bottom, int width) {
        boolean upper = task.part == Part.UPPER;
        int parts = task.c.parts(), cols = (int) task.c.cols(), unit = staged ? TALL : LANES;
        int narrow = (staged && task.a.cols() >= DEEP ? Band.COLS : EDGE_COLS) / parts;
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
        boolean fused = isFused(task);
        band.adds = fused && task.beta == 1;
        band.complex = parts == 2;
        band.scales = fused && (band.complex || task.alpha != 1);
        View out = storing || fused ? c : sums.reserve(c, c.element(), parts * plane);
        if (!gate.enter(staged ? DoubleTiles.MAIN : DoubleTiles.DIRECT, 2 * c.numbers() * parts * a.cols())) {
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
        band.depth = (int) a.cols();
        if (staged) {
            runStaged(b, out, slice, top - blockTop, bottom - top);
        } else {
            runBands(a, b, out, bottom - top);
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
    private void runBands(View a, View b, View out, int height) {
        boolean low = height <= TALL;
        band.aNext = Double.BYTES * (low ? a.stride() : TALL);
        band.bNext = Double.BYTES * (low ? b.stride() : 0);
        band.cNext = Double.BYTES * (low ? out.stride() : TALL);
        for (int slice = 0; slice < (low ? 1 : out.count()); slice++) {
            band.bAt = Double.BYTES * b.at(0, 0, slice);
            for (int top = 0, rows; top < height; top += low ? rows : rows * band.slices) {
                rows = bandHeight(height - top);
                band.slices = low ? (int) out.count() : Math.max(1, (height - top) / TALL - 1);
                band.last = (long) Double.BYTES * Math.max(0, rows - LANES);
                band.aAt = Double.BYTES * (a.at(0, 0, slice) + top);
                band.cAt = Double.BYTES * (out.at(0, 0, slice) + top);
                DoubleTiles.run(band, Math.ceilDiv(rows, LANES));
            }
        }
    }
}
