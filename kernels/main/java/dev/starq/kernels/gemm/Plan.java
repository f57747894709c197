package dev.starq.kernels.gemm;

import dev.starq.kernels.View;
import java.util.function.Supplier;

/**
 * How one product is done: which way round, by which route, and in which tasks. Whatever changes its rounding follows from
 * the shapes and strides alone, never from the threads or from which kernels are compiled.
 */
final class Plan {

    enum Route {
        /** The general product. */
        TILES,
        /** Tiny slices, one in each vector lane. It has the bits of the tiles. */
        ACROSS_SLICES,
        /** Rows that run through memory, times very few columns. */
        DOTS
    }

    /** The most terms that a tile adds in one chain. A band of A this deep stays near L1. */
    static final int DEPTH = 256;

    /** A task has up to so many rows and real columns, which repay the packing. Threads that need more tasks get smaller ones. */
    private static final int BLOCK = 576;

    /** Small slices are packed together, about so many numbers at a time, which stay in L2. Across lanes they stay in L1. */
    private static final int GROUP_NUMBERS = 32768, LANE_NUMBERS = 4096;

    /** Interleaved slices share cache lines, so at least those of one line are packed together. */
    private static final int NEIGHBOURS = 8;

    /** Slices of at most so many real multiply-adds go across lanes, if they are interleaved or give one entry each. */
    private static final int TINY = 64;

    /** Rows of this length repay the sums across lanes. */
    private static final int LONG_ROW = 16;

    /** With so few columns in B, reading A bounds the product. */
    private static final int THIN = 2;

    /** The tasks of a thin product are so tall, which keeps each stream long. */
    private static final int THIN_ROWS = 1920;

    /** A B whose rows are contiguous is read where it lies if a slice spans at most so many numbers. */
    private static final int FOLLOWED = 2048;

    final Task whole;
    private final View a, b, c;

    Route route = Route.TILES;

    /** Whether the sums are in single precision, as they are if all operands are. */
    boolean single;

    private long group;
    private long height;
    private long width;

    Plan(Supplier<View> views) {
        whole = new Task(views);
        a = whole.a;
        b = whole.b;
        c = whole.c;
    }

    Plan set(double alpha, View left, View right, double beta, View out, Part wanted, int threads, boolean onlyTiles) {
        whole.onlyTiles = onlyTiles;
        boolean alike = left.element() == right.element() && left.element() == out.element();
        boolean dots = alike
                && !whole.onlyTiles
                && left.cols() >= LONG_ROW
                && left.colStride() == left.parts()
                && right.hasContiguousColumns()
                && Math.min(out.rows(), out.cols()) <= 2L * out.parts();
        boolean turned = dots
                ? out.cols() > out.rows()
                : orient(left, right, out, true).cost()
                        < orient(left, right, out, false).cost();
        orient(left, right, out, turned).whole.set(alpha, beta, turned ? wanted.transposed() : wanted);
        single = a.element().isSingle() && b.element().isSingle() && c.element().isSingle();
        double size = (double) c.rows() * c.cols() * a.cols() * c.parts() * c.parts();
        boolean tiny = size <= TINY && c.count() >= 8 && (a.isInterleaved() || c.rows() * c.cols() == 1);
        route = whole.onlyTiles ? Route.TILES : dots ? Route.DOTS : tiny ? Route.ACROSS_SLICES : Route.TILES;
        int side = sharesLines() ? BLOCK / 4 : BLOCK;
        while (cut(side).tasks() < 3L * (threads - 1) && side > BLOCK / 4) {
            side /= 2;
        }
        return this;
    }

    /** Takes the product as it is, or as its transpose B' A'. A conjugated C passes that on to A and B. */
    private Plan orient(View left, View right, View out, boolean turned) {
        a.of(turned ? right : left).conjugateIf(out.isConjugated());
        b.of(turned ? left : right).conjugateIf(out.isConjugated());
        c.of(out).conjugateIf(out.isConjugated());
        if (turned) {
            a.transpose();
            b.transpose();
            c.transpose();
        }
        return this;
    }

    /** Returns the time of the tiles in multiply-adds. It assumes the widest vectors, so that every machine decides alike. */
    private double cost() {
        int lanes = c.element().isSingle() ? 16 : 8;
        long height = c.rows() * c.parts(), width = Math.ceilDiv(c.cols() * c.parts(), Band.COLS) * Band.COLS;
        boolean stacked = whole.repaysStacking(lanes);
        long padded = stacked ? height : Math.max(3 * lanes / 2, (height + lanes - 1) & -lanes);
        // Moving a number takes as long as a vector of multiply-adds.
        long moved = (a.hasContiguousColumns() && !stacked ? 0 : a.cols())
                + (c.hasContiguousColumns() && !stacked ? 0 : c.cols());
        long ofB = hasLongRows(b) ? b.rows() * b.cols() * b.parts() / (b.stride() == 0 ? c.count() : 1) : 0;
        return (double) padded * width * a.cols() + (double) lanes * (height * moved + ofB);
    }

    /** Returns whether a B must be copied, since the hardware prefetcher cannot follow a tile down its many long rows. */
    static boolean hasLongRows(View b) {
        return b.isByRows() && b.rows() * b.rowStride() > FOLLOWED;
    }

    /** Returns whether reading A bounds a product with this C. */
    static boolean isThin(View c) {
        return c.cols() * c.parts() <= THIN;
    }

    /** Cuts the product into tasks, which does not change a bit of it. */
    private Plan cut(int side) {
        boolean streams = route == Route.TILES && isThin(c) && a.hasContiguousColumns() && c.rows() >= BLOCK;

        width = evenShare(c.cols(), side / c.parts(), 12);
        long small = GROUP_NUMBERS / ((a.cols() + c.cols()) * c.parts());
        height = evenShare(c.rows(), streams ? THIN_ROWS : Math.max(side, small), 96);
        group = 1;
        if (c.count() > 1 && !streams) {
            long numbers =
                    (Math.min(DEPTH, a.cols()) * (height + (b.stride() == 0 ? 0 : width)) + height * width) * c.parts();
            group = (single ? 2L : 1) * (route == Route.ACROSS_SLICES ? LANE_NUMBERS : GROUP_NUMBERS) / numbers;
            if (route == Route.ACROSS_SLICES) {
                group = Math.max(16, group & -16);
            } else if (sharesLines()) {
                group = Math.max(group, NEIGHBOURS * (single ? 2L : 1));
                group = Math.ceilDiv(c.count(), Math.max(1, c.count() / group));
            }
            group = route == Route.DOTS ? Math.max(group, 16) : Math.max(group, 1);
        }
        return this;
    }

    private boolean sharesLines() {
        return sharesLines(a) || sharesLines(b) || sharesLines(c);
    }

    /** Returns whether neighbouring slices have entries in one cache line. */
    private static boolean sharesLines(View operand) {
        return operand.isInterleaved() && Math.abs(operand.stride()) < NEIGHBOURS;
    }

    /** Returns the size, a multiple of {@code unit}, of the fewest near-equal pieces of about {@code limit} or less. */
    static long evenShare(long size, long limit, int unit) {
        return size <= limit ? size : Math.ceilDiv(size, Math.ceilDiv(size, limit) * unit) * unit;
    }

    long tasks() {
        return Math.ceilDiv(c.count(), group) * Math.ceilDiv(c.rows(), height) * Math.ceilDiv(c.cols(), width);
    }

    double flops() {
        return (whole.part == Part.ALL ? 2.0 : 1.0) * c.numbers() * c.parts() * a.cols();
    }

    /** Returns the operations of a product, plus the time of reading A counted as operations, since that bounds a thin one. */
    double effort() {
        return flops() + 32.0 * a.numbers();
    }

    /** Points a task at its share of the operands. */
    Task aim(long index, Task task) {
        long down = Math.ceilDiv(c.rows(), height), across = Math.ceilDiv(c.cols(), width);
        long row = index % down * height, col = index / down % across * width, slice = index / down / across * group;
        long bottom = Math.min(c.rows(), row + height), end = Math.min(c.cols(), col + width);
        long last = Math.min(c.count(), slice + group);
        task.of(whole).slices(slice, last).diagonal = row - col;
        task.a.rows(row, bottom);
        task.b.columns(col, end);
        task.c.rows(row, bottom).columns(col, end);
        return task;
    }
}
