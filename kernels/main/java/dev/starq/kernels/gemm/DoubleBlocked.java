package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Packed;
import dev.starq.kernels.pack.Transfer;
import java.lang.foreign.MemorySegment;

/**
 * The general product: cuts a task into blocks that fit the cache, and packs those that the tiles cannot read as they lie.
 * Each entry of C is a sum of chains of up to {@link Plan#DEPTH} multiply-adds, whatever the blocks and the vector width.
 */
final class DoubleBlocked implements Multiplier {

    /** The most numbers in a packed block of A, which is half of L2 on most processors with AVX-512. */
    private static final int CAPACITY = 512 * 1024 / Double.BYTES;

    /** A is read where it lies if a block of it spans at most so many numbers. */
    private static final int NEAR = 512 * 1024 / Double.BYTES;

    /** A block of A repays a copy into aligned columns if so many real columns of B use it, with so many terms in each sum. */
    private static final int REUSE = 96, DEEP = 32;

    /** The hardware prefetcher follows about so many distant columns at once. */
    private static final int STREAMS = 16;

    /** With 16 registers, A is staged if more real columns than this use it, or if it has more rows and must be copied anyway. */
    private static final int FEW = 12;

    /** Shorter sums do not repay the stage, unless its tile also saves a merge. */
    private static final int SHALLOW = 8;

    /** A slice of B with at least so many numbers repays one bulk copy into the cache, if so many staged rows use it. */
    private static final int LARGE = 4096, HIGH = 64;

    private final Transfer transfer;
    private final DoubleSweep sweep;
    private final Packed left, right, result;
    private final Task block;

    /** The type of the packed operands. */
    private Element element = Element.ofDoubles(1);

    DoubleBlocked(Workspace workspace) {
        transfer = Transfer.of(workspace);
        sweep = new DoubleSweep(workspace);
        left = new Packed(workspace, 0);
        right = new Packed(workspace, Double.BYTES * Band.WINDOW);
        result = new Packed(workspace, 0);

        block = new Task(workspace::newView);
    }

    @Override
    public void start() {
        left.forget();
        right.forget();
    }

    @Override
    public void multiply(Task task) {
        View c = task.c;
        element = Element.ofDoubles(c.parts());
        boolean low = c.rows() * c.parts() < LANES, stacked = task.repaysStacking(LANES);
        boolean reachable = c.element() == element && (c.isNative() || c.memory() instanceof double[]);
        if (reachable && !stacked && (low ? c.isPacked() : c.hasContiguousColumns())) {
            multiply(task, c, false);
            return;
        }
        View out =
                low && !stacked ? result.reserve(c, element, c.numbers()) : result.reserveColumns(c, element, stacked);
        if (task.beta != 0) {
            transfer.copy(c, out);
        }
        multiply(task, out, stacked);
        transfer.copy(out, c);
    }

    /** Does the task with another C, which the tiles can reach. */
    private void multiply(Task task, View c, boolean stacked) {
        View a = task.a;
        long rows = c.rows(), height = rows * c.parts(), step = Plan.evenShare(a.cols(), Plan.DEPTH, 1);
        boolean plain = !stacked && a.element() == element;
        boolean readable = plain
                && a.hasContiguousColumns()
                && (height < LANES ? Packed.hasRoom(a, (long) Double.BYTES * LANES) : a.isNative());
        boolean far = Math.abs(a.colStride()) * step > NEAR, near = !far || step <= STREAMS;
        boolean streaming = !task.onlyTiles && readable && far && height >= LANES && c.parts() == 1 && Plan.isThin(c);
        boolean aligning = MANY_REGISTERS && c.cols() * c.parts() >= REUSE && step >= DEEP && c.count() == 1;
        boolean direct = streaming || (readable && near && !(aligning && !isAligned(a)));
        boolean staging = !MANY_REGISTERS
                && !streaming
                && (stacked ? height * c.count() : height) >= DoubleStage.TALL
                && ((c.cols() * c.parts() > FEW && !(direct && task.isPlain() && step < SHALLOW))
                        || (plain && !direct && height > FEW && DoubleStage.takes(a)));

        int band = Band.VECTORS * LANES;
        boolean whole = stacked || (staging ? plain && DoubleStage.takes(a) : direct);
        long most = whole ? rows : Plan.evenShare(height, CAPACITY / step / band * band, band) / c.parts();
        for (long k = 0; k < a.cols(); k += step) {
            long end = Math.min(a.cols(), k + step);
            block.of(task).beta = k == 0 ? task.beta : 1;
            packRight(block.b.rows(k, end), streaming, staging && height >= HIGH);
            for (long top = 0, bottom; top < rows; top = bottom) {
                // No block is left with less than a band.
                bottom = rows - top < most + band ? rows : top + most;
                if (a.isByRows() && block.a.of(a).adjoint().isSameAs(task.b)) {
                    // A Gram matrix takes A from the copy of B, which is native memory in the cache.
                    left.forget();
                    block.a.of(block.b).adjoint().rows(top, bottom);
                } else {
                    block.a.of(a).rows(top, bottom).columns(k, end);
                }
                if (staging ? stacked || block.a.element() != element || !DoubleStage.takes(block.a) : !direct) {
                    packLeft(block.a, stacked, aligning);
                }
                block.c.of(c).rows(top, bottom);
                block.diagonal = task.diagonal + top;
                if (stacked) {
                    block.a.rows(0, rows * c.count()).slice(0);
                    block.c.rows(0, rows * c.count()).slice(0);
                }
                sweep.multiply(block, streaming ? Reading.STREAMED : staging ? Reading.STAGED : Reading.DIRECT);
            }
        }
    }

    /** Moves a view of A to a copy with contiguous columns. */
    private void packLeft(View a, boolean stacked, boolean aligning) {
        boolean whole = !stacked
                && a.hasContiguousColumns()
                && Packed.isCompact(a)
                && (!aligning || a.colStride() % LANES == 0);
        a.of(whole ? left.packWhole(a, element) : left.pack(a, element, stacked));
    }

    private static boolean isAligned(View a) {
        long start = ((MemorySegment) a.memory()).address() + Double.BYTES * a.offset();
        return (start | Double.BYTES * a.colStride()) % ((long) Double.BYTES * LANES) == 0;
    }

    /** Moves a view of B to a copy, unless the window of a tile covers it where it lies. */
    private void packRight(View b, boolean byColumns, boolean reused) {
        boolean fits = (b.rows() == 1 || (b.rowStride() > 0 && b.rows() * b.rowStride() <= Band.DOWN_MASK))
                && (Math.min(b.cols(), Band.COLS) - 1) * b.colStride() <= Band.ACROSS_MASK - 1
                && (byColumns ? b.hasContiguousColumns() : !b.isInterleaved());

        if (!(fits
                && !(reused && b.rows() * b.cols() * b.parts() >= LARGE)
                && !Plan.hasLongRows(b)
                && b.element() == element
                && Packed.hasRoom(b, Double.BYTES * Band.WINDOW))) {
            b.of(fits && Packed.isCompact(b) ? right.packWhole(b, element) : right.pack(b, element, false));
        }
    }
}
