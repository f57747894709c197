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

    /** The most numbers in a packed block of A, which is half of L2 on most processors of each kind. */
    private static final int CAPACITY = (MANY_REGISTERS ? 512 : 256) * 1024 / Double.BYTES;

    /** A is read where it lies if a block of it spans at most so many numbers. */
    private static final int NEAR = 512 * 1024 / Double.BYTES;

    /** A block of A repays a copy into aligned columns if so many real columns of B use it, with so many terms in each sum. */
    private static final int REUSE = 96, DEEP = 32;

    private final Transfer transfer;
    private final DoubleSweep sweep;
    private final Packed left, right, result;
    private final Task block;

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
        View a = task.a, c = task.c;
        Element element = Element.ofDoubles(c.parts());
        long rows = c.rows(), height = rows * c.parts(), depth = a.cols(), step = Plan.evenShare(depth, Plan.DEPTH, 1);
        // Low slices with one B for all are stacked into a single product, which fills the tiles.
        boolean stacked = task.b.stride() == 0 && c.count() > 1 && height < LANES;
        boolean readable = !stacked
                && a.element() == element
                && a.hasContiguousColumns()
                && (height < LANES ? Packed.hasRoom(a, (long) Double.BYTES * LANES) : a.isNative());
        boolean near = step <= Plan.STREAMS || Math.abs(a.colStride()) * step <= NEAR;
        boolean streaming = !task.onlyTiles && readable && !near && height >= LANES && c.parts() == 1 && Plan.isThin(c);
        boolean aligning = c.cols() * c.parts() >= REUSE && step >= DEEP && c.count() == 1;
        boolean inPlace = streaming || (readable && near && !(aligning && !isAligned(a)));
        boolean staged = height < LANES
                || c.element() != element
                || !c.hasContiguousColumns()
                || !(c.isNative() || c.memory() instanceof double[]);
        View out = !staged
                ? c
                : height < LANES && !stacked
                        ? result.reserve(c, element, c.numbers())
                        : result.reserveColumns(c, element, stacked);
        if (staged && task.beta != 0) {
            transfer.copy(c, out);
        }
        int band = Band.VECTORS * LANES;
        long most = inPlace || stacked ? rows : Plan.evenShare(height, CAPACITY / step / band * band, band) / c.parts();
        for (long k = 0; k < depth; k += step) {
            long end = Math.min(depth, k + step);
            block.of(task).beta = k == 0 ? task.beta : 1;
            packRight(block.b.rows(k, end), element, streaming);
            for (long top = 0, bottom; top < rows; top = bottom) {
                // No block is left with less than a vector.
                bottom = rows - top < most + LANES ? rows : top + most;
                block.a.of(a).rows(top, bottom).columns(k, end);
                block.c.of(out).rows(top, bottom);

                block.diagonal = task.diagonal + top;
                if (!inPlace) {
                    boolean whole = !stacked
                            && a.hasContiguousColumns()
                            && Packed.isCompact(block.a)
                            && !(aligning && a.colStride() % LANES != 0);
                    block.a.of(whole ? left.packWhole(block.a, element) : left.pack(block.a, element, stacked));
                }
                if (stacked) {
                    block.a.rows(0, rows * c.count()).slice(0);
                    block.c.rows(0, rows * c.count()).slice(0);
                }
                sweep.multiply(block, streaming);
            }
        }
        if (staged) {
            transfer.copy(out, c);
        }
    }

    private static boolean isAligned(View a) {
        long start = ((MemorySegment) a.memory()).address() + Double.BYTES * a.offset();
        return (start | Double.BYTES * a.colStride()) % ((long) Double.BYTES * LANES) == 0;
    }

    /** Moves a view of B to a copy, unless the window of a tile covers it where it lies. */
    private void packRight(View b, Element element, boolean byColumns) {
        boolean fits = (b.rows() == 1 || (b.rowStride() > 0 && b.rows() * b.rowStride() <= Band.DOWN_MASK))
                && (Math.min(b.cols(), Band.COLS) - 1) * b.colStride() <= Band.ACROSS_MASK - 1
                && (byColumns ? b.hasContiguousColumns() : !b.isInterleaved());
        if (!(fits && b.element() == element && Packed.hasRoom(b, Double.BYTES * Band.WINDOW))) {
            b.of(fits && Packed.isCompact(b) ? right.packWhole(b, element) : right.pack(b, element, false));
        }
    }
}
