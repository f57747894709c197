package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Workload;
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

    /** Shorter sums repay neither the strip nor the stage, unless its tile also saves a merge. */
    private static final int SHALLOW = 8;

    /** A slice of B with at least so many numbers repays one bulk copy into the cache, if so many staged rows use it. */
    private static final int LARGE = 4096, HIGH = 64;

    private static final Workload LARGE_SLICES = Workload.of(DoubleTiles.MAIN),
            SMALL_SLICES = Workload.of(DoubleTiles.DIRECT),
            THIN_SLICES = Workload.of(DoubleStrip.KERNEL);

    private final Gate gate;
    private final Transfer transfer;
    private final DoubleStrip strip;
    private final DoubleSweep sweep;
    private final Packed left, right, result;
    private final Task chain, block;

    /** The type of the packed operands. */
    private Element element = Element.ofDoubles(1);

    DoubleBlocked(Workspace workspace) {
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        sweep = new DoubleSweep(workspace);
        left = new Packed(workspace, 0);
        right = new Packed(workspace, Double.BYTES * Band.WINDOW);
        result = new Packed(workspace, 0);
        strip = new DoubleStrip(workspace);
        chain = new Task(workspace::newView);
        block = new Task(workspace::newView);
    }

    /** Returns the kernels that a product is likely to need. */
    static Workload kernelsFor(Task product) {
        boolean small = product.c.cols() * product.c.parts() <= FEW && !isFar(product.a, product.a.cols());
        return isThin(product) ? THIN_SLICES : small ? SMALL_SLICES : LARGE_SLICES;
    }

    /**
     * Returns whether a task is one for the strip. The tiles are faster on a few short columns of A, and with 32 registers they are
     * as fast on any A that is near the cache.
     */
    private static boolean isThin(Task task) {
        View c = task.c;
        long chain = Plan.evenShare(task.a.cols(), Plan.DEPTH, 1);
        boolean tall = c.rows() * c.parts() >= 8L * LANES;
        boolean gains = isFar(task.a, chain) ? tall || chain > STREAMS : tall && chain >= SHALLOW && !MANY_REGISTERS;
        return gains && Plan.isThin(c) && !task.onlyTiles && DoubleStrip.takes(task.a);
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

    /** Does the task one chain at a time, with another C, which the kernels can reach. */
    private void multiply(Task task, View c, boolean stacked) {
        long depth = task.a.cols(), step = Plan.evenShare(depth, Plan.DEPTH, 1);
        boolean streams = isThin(task) && gate.prefers(DoubleStrip.KERNEL, task.a.numbers());
        for (long k = 0; k < depth; k += step) {
            chain.of(task).beta = k == 0 ? task.beta : 1;
            chain.a.columns(k, Math.min(depth, k + step));
            chain.b.rows(k, Math.min(depth, k + step));
            chain.c.of(c);
            if (streams) {
                strip.multiply(chain);
            } else {
                multiplyByTiles(stacked);
            }
        }
    }

    /** Does the present chain in blocks of rows. */
    private void multiplyByTiles(boolean stacked) {
        View a = chain.a, c = chain.c;
        long rows = c.rows(), height = rows * c.parts();
        boolean direct = !stacked && isReadable(a), staging = !MANY_REGISTERS && repaysStage(direct, stacked);
        int band = Band.VECTORS * LANES;
        boolean whole = stacked || (staging ? DoubleStage.takes(a) : direct);
        long most = whole ? rows : Plan.evenShare(height, CAPACITY / a.cols() / band * band, band) / c.parts();
        boolean gram = a.isByRows() && block.a.of(a).adjoint().isSameAs(chain.b);
        packRight(block.of(chain).b, staging && height >= HIGH);
        for (long top = 0, bottom; top < rows; top = bottom) {
            // No block is left with less than a band.
            bottom = rows - top < most + band ? rows : top + most;
            if (gram) {
                // A Gram matrix takes A from the copy of B, which is native memory in the cache.
                left.forget();
                block.a.of(block.b).adjoint().rows(top, bottom);
            } else {
                block.a.of(a).rows(top, bottom);
            }
            if (stacked || !(staging ? DoubleStage.takes(block.a) : direct)) {
                packLeft(block.a, stacked);
            }
            block.c.of(c).rows(top, bottom);
            block.diagonal = chain.diagonal + top;
            if (stacked) {
                block.a.rows(0, rows * c.count()).slice(0);
                block.c.rows(0, rows * c.count()).slice(0);
            }
            sweep.multiply(block, staging);
        }
    }

    private static boolean isFar(View a, long columns) {
        return Math.abs(a.colStride()) * columns > NEAR;
    }

    /** Returns whether the direct tiles can read an A where it lies, and are no slower for it. */
    private boolean isReadable(View a) {
        return a.element() == element
                && a.hasContiguousColumns()
                && (a.rows() * a.parts() < LANES ? Packed.hasRoom(a, (long) Double.BYTES * LANES) : a.isNative())
                && (a.cols() <= STREAMS || !isFar(a, a.cols()))
                && (!repaysAligning() || isAligned(a));
    }

    private boolean repaysAligning() {
        View c = chain.c;
        return MANY_REGISTERS && c.cols() * c.parts() >= REUSE && chain.a.cols() >= DEEP && c.count() == 1;
    }

    private boolean repaysStage(boolean readable, boolean stacked) {
        View a = chain.a, c = chain.c;
        long height = c.rows() * c.parts();
        if ((stacked ? height * c.count() : height) < DoubleStage.TALL) {
            return false;
        }
        return c.cols() * c.parts() > FEW
                ? !(readable && chain.isPlain() && a.cols() < SHALLOW)
                : !readable && !stacked && height > FEW && DoubleStage.takes(a);
    }

    /** Moves a view of A to a copy with contiguous columns. */
    private void packLeft(View a, boolean stacked) {
        boolean whole = !stacked
                && a.hasContiguousColumns()
                && Packed.isCompact(a)
                && (!repaysAligning() || a.colStride() % LANES == 0);
        a.of(whole ? left.packWhole(a, element) : left.pack(a, element, stacked));
    }

    private static boolean isAligned(View a) {
        long start = ((MemorySegment) a.memory()).address() + Double.BYTES * a.offset();
        return (start | Double.BYTES * a.colStride()) % ((long) Double.BYTES * LANES) == 0;
    }

    /** Moves a view of B to a copy, unless the window of a tile covers it where it lies. */
    private void packRight(View b, boolean reused) {
        boolean fits = (b.rows() == 1 || (b.rowStride() > 0 && b.rows() * b.rowStride() <= Band.DOWN_MASK))
                && (Math.min(b.cols(), Band.COLS) - 1) * b.colStride() <= Band.ACROSS_MASK - 1
                && !b.isInterleaved();

        if (!(fits
                && !(reused && b.rows() * b.cols() * b.parts() >= LARGE)
                && !Plan.hasLongRows(b)
                && b.element() == element
                && Packed.hasRoom(b, Double.BYTES * Band.WINDOW))) {
            b.of(fits && Packed.isCompact(b) ? right.packWhole(b, element) : right.pack(b, element, false));
        }
    }
}
