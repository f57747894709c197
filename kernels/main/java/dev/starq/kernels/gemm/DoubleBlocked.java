package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;

/**
 * The general product: cuts a task into blocks that fit the cache, and packs those that the tiles cannot read as they lie.
 * Each entry of C is a sum of chains of up to {@link Plan#DEPTH} multiply-adds, whatever the blocks and the vector width.
 */
@SuppressWarnings("cast") // The derived class needs the casts.
final class DoubleBlocked implements Multiplier {

    /** Where the tiles find A. The first serves until the other tiles are compiled. */
    private enum Source {
        ARRAY,
        /** An array with the constant stride of {@link DoubleSquareTile}. */
        FIXED,
        IN_PLACE,
        ALIGNED
    }

    /** Native memory is read where it lies if a block of A spans at most so many bytes. */
    private static final int NEAR_BYTES = 512 * 1024;

    /** A block of A repays an aligned copy if so many real columns of B use it, and twice as many if it is native already. */
    private static final int REUSE = 48;

    /** With fewer terms in a sum, the tiles spend their time on C, and the alignment of A does not matter. */
    private static final int DEEP = 32;

    /** So many rows repay a copy of B for the tile with fixed distances. */
    private static final int FIXED_ROWS = 96;

    /** What the tiles for native memory save on each number of A, and on each of its uses. */
    private static final double NANOS_PER_NUMBER = (double) 0.2, NANOS_PER_USE = (double) 0.004;

    private final Gate gate;
    private final DoubleSweep sweep;
    private final DoublePacked left, right, sums;
    private final View a, b, c;
    private final DoubleAligned aligned;

    DoubleBlocked(Workspace workspace) {
        aligned = DoubleAligned.of(workspace);
        gate = workspace.gate();
        sweep = new DoubleSweep(gate);
        workspace.onClose(sweep::release);
        left = new DoublePacked(workspace);
        right = new DoublePacked(workspace);
        sums = new DoublePacked(workspace);
        a = workspace.newView();
        b = workspace.newView();
        c = workspace.newView();
    }

    @Override
    public void start() {
        left.forget();
        right.forget();
    }

    private Source source(Task task) {
        View whole = task.a;
        long height = whole.rows() * whole.parts(),
                uses = task.c.cols() * whole.parts(),
                depth = Math.min(whole.cols(), Plan.DEPTH);
        boolean near = isNative(whole)
                && height >= LANES
                && (depth <= Plan.STREAMS || Math.abs(whole.colStride()) * depth <= NEAR_BYTES / Double.BYTES);
        boolean copied = task.c.count() == 1
                && height >= 2L * LANES
                && depth >= DEEP
                && (near ? uses >= 2L * REUSE && !DoubleAligned.isAligned(whole) : uses >= REUSE || isNative(whole));
        if (!(near || copied)
                || !gate.prefers(
                        DoubleSweep.DIRECT_TILES, whole.numbers() * (NANOS_PER_NUMBER + NANOS_PER_USE * uses))) {
            return Source.ARRAY;
        }
        return copied ? Source.ALIGNED : Source.IN_PLACE;
    }

    static boolean isNative(View matrix) {
        return matrix.element() == Element.ofDoubles(matrix.parts())
                && matrix.hasContiguousColumns()
                && matrix.isNative();
    }

    @Override
    public void multiply(Task task) {
        View whole = task.c;
        boolean large = whole.parts() == 1
                && whole.count() == 1
                && whole.rows() >= FIXED_ROWS
                && task.a.cols() >= DEEP
                && whole.cols() >= (MANY_REGISTERS ? Band.FIXED_COLS : REUSE);
        boolean fixed = large && gate.prefers(DoubleSweep.FIXED_TILE, NANOS_PER_USE * whole.numbers() * task.a.cols());
        Source source = fixed && !MANY_REGISTERS ? Source.FIXED : source(task);
        int parts = task.c.parts();
        long rows = task.c.rows(), depth = task.a.cols(), step = Plan.evenShare(depth, Plan.DEPTH, 1);
        boolean adding = task.beta != 0 || step < depth, plain = parts == 1 && task.alpha == 1 && !adding;
        boolean inPlace = rows * parts >= LANES
                && (DoublePacked.serves(whole)
                        ? whole.hasContiguousColumns()
                        : (source == Source.IN_PLACE || source == Source.ALIGNED) && plain && isNative(whole));
        // Low slices with one B for all are stacked into a single product, which fills the tiles.
        boolean stacked = source == Source.ARRAY
                && !inPlace
                && task.b.stride() == 0
                && whole.count() > 1
                && rows * parts < 2L * LANES;
        View out = inPlace ? task.c : sums.reserveResult(whole, task.beta != 0, adding, stacked);
        long height = stacked || source == Source.IN_PLACE ? rows : blockHeight(source, rows * parts, step) / parts;

        for (long k = 0; k < depth; k += step) {
            long end = Math.min(depth, k + step);
            b.of(task.b).rows(k, end);
            View factors = fixed && source != Source.ARRAY ? right.packFixed(b, Band.FIXED_STRIDE) : right.packRight(b);
            for (long top = 0, bottom; top < rows; top = bottom) {
                // No block is left with less than a vector.
                bottom = rows - top < height + LANES ? rows : top + height;
                View block = pack(a.of(task.a).rows(top, bottom).columns(k, end), source, stacked);

                c.of(out).rows(top, bottom);
                if (stacked) {
                    c.rows(0, rows * c.count()).slice(0);
                }
                sweep.multiply(
                        (double) task.alpha,
                        block,
                        factors,
                        k == 0 ? (double) task.beta : 1,
                        c,
                        task.part,
                        task.diagonal + top);
            }
        }
        if (!inPlace) {
            sums.unpack(whole);
        }
    }

    /** The numbers in each column of the fewest near-equal blocks of A that fit, in whole bands. */
    private static long blockHeight(Source source, long height, long depth) {
        long band = (long) Band.TILE_VECTORS * LANES,
                most = source == Source.FIXED ? DoubleSquareTile.A_STRIDE - LANES : DoubleAligned.CAPACITY / depth;
        return Plan.evenShare(height, most / band * band, (int) band);
    }

    private View pack(View block, Source source, boolean stacked) {
        return switch (source) {
            case ARRAY -> left.packLeft(block, stacked);
            case FIXED -> left.packFixed(block, DoubleSquareTile.A_STRIDE);
            case IN_PLACE -> block;
            case ALIGNED -> aligned.copy(DoubleAligned.takes(block) ? block : left.packLeft(block, false));
        };
    }
}
