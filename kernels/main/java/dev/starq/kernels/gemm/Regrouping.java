package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.copy.Transfer;
import java.lang.foreign.MemorySegment;
import java.util.List;

/**
 * Multiplies slices that are awkward one by one, through copies of all slices of a task at once. Such are slices that are
 * interleaved in memory, whose cache lines would be read many times, and small ones that vectors cannot read in place.
 */
final class Regrouping implements Multiplier {

    /** The copies of a task take about so many numbers at most, and stay in the last cache. */
    private static final int CAPACITY = 1 << 20;

    /** Copies of so many numbers stay in L2. */
    private static final int CACHED = 1 << 14;

    /** Interleaved slices use the pages that they share well enough if they span so many numbers, or are so many. */
    private static final int SPAN = 512;

    private static final int NEIGHBOURS = 32;

    /** A larger slice repays copies of its own. */
    private static final int SMALL = 2048;

    /** Interleaved columns of this length serve in place, if they are so few that the prefetcher follows them all. */
    private static final int LONG_COLUMN = 32, FEW_STREAMS = 16;

    private final Multiplier packed;
    private final boolean byRows;
    private final Workspace workspace;
    private final Transfer transfer = new Transfer();
    private final MemorySegment[] memory = {MemorySegment.NULL, MemorySegment.NULL, MemorySegment.NULL};

    /** @param byRows whether the multiplier wants the rows of A contiguous, rather than its columns */
    Regrouping(Multiplier packed, boolean byRows, Workspace workspace) {
        this.byRows = byRows;
        this.packed = packed;
        this.workspace = workspace;
    }

    /** How many slices a task should have; 0 if no operand is awkward, or the slices are too large for it to matter. */
    static long slicesPerTask(Batch a, Batch b, Batch c, boolean byRows) {
        double numbers = 0;
        long least = 1;
        for (Batch operand : List.of(byRows ? a.transpose() : a, b, c)) {
            numbers += isAwkward(operand)
                    ? (double) operand.rows() * operand.cols() * c.element().parts()
                    : 0;
            least = Math.max(
                    least, operand.isInterleaved() ? Math.min(NEIGHBOURS, SPAN / Math.abs(operand.stride())) : 1);
        }
        // Products of few rows copy many slices at a time themselves.
        boolean fewRows = c.element().isSingle() ? FloatBlocking.hasFewRows(a, c) : DoubleBlocking.hasFewRows(a, c);
        if (numbers == 0 || (fewRows && !byRows && least == 1 && b.stride() != 0) || 4 * numbers > CAPACITY) {
            return 0;
        }
        return Math.min(Math.max(least, (long) (CACHED / numbers)), (long) (CAPACITY / numbers) & -4);
    }

    private static boolean isAwkward(Batch operand) {
        if (operand.count() == 1 || operand.stride() == 0) {
            return false;
        }
        boolean small = operand.rows() * operand.cols() <= SMALL;
        if (!operand.first().isDirect()) {
            return small || operand.isInterleaved();
        }
        // The kernel for tiny slices takes no gaps.
        return operand.isInterleaved()
                ? operand.rows() < LONG_COLUMN || operand.cols() > FEW_STREAMS
                : small
                        && !operand.isPacked()
                        && operand.rows() < (operand.element().isSingle() ? FloatBlocking.LANES : DoubleBlocking.LANES);
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        // With one B for all, the slices stacked make a single product, which has fewer edges.
        boolean stack =
                !byRows && b.stride() == 0 && (isAwkward(a) || a.isStackable()) && (isAwkward(c) || c.isStackable());
        Batch lines = byRows ? a.transpose() : a;
        Batch left = standIn(lines, 0, stack), right = standIn(b, 1, false), out = standIn(c, 2, stack);
        if (needsCopy(lines, stack)) {
            transfer.copy(lines, left);
        }
        if (needsCopy(b, false)) {
            transfer.copy(b, right);
        }
        if (stack) {
            packed.multiply(left.merged(), Batch.of(b.first()), out.merged());
        } else {
            packed.multiply(byRows ? left.transpose() : left, right, out);
        }
        if (needsCopy(c, stack)) {
            transfer.copy(out, c);
        }
    }

    /** Slices that lie as a stack already have long columns, however they interleave. */
    private static boolean needsCopy(Batch operand, boolean stack) {
        return isAwkward(operand)
                && !(stack && operand.isStackable() && operand.stacked().isDirect());
    }

    private Batch standIn(Batch operand, int place, boolean stack) {
        if (!needsCopy(operand, stack)) {
            return operand;
        }
        long rows = operand.rows(), cols = operand.cols(), count = operand.count();
        // Columns that are a power of two apart would share cache sets.
        long colStride = stack ? rows * count | 8 : rows, stride = stack ? rows : rows * cols;
        long bytes =
                (stack ? colStride * cols : stride * count) * operand.element().bytes();
        if (memory[place].byteSize() < bytes) {
            memory[place] = workspace.allocate(bytes);
        }
        return new Batch(
                new Matrix(memory[place], operand.element(), 0, rows, cols, 1, colStride, false), count, stride);
    }
}
