package dev.starq.kernels.pack;

import dev.starq.kernels.View;

/** The plan of a copy: its three axes, and the tiles in which it passes through L1. It is reused, since small copies come by the million. */
final class Box {

    /** The most numbers in a tile, gaps included. */
    static final int CAPACITY = 4096;

    /** A tile is cut at multiples of this, which are whole vectors of any width. */
    static final int UNIT = 16;

    /** Reading a gap of up to a cache line costs nothing more. */
    private static final int GAP = 8;

    /** The source or the target. Steps count numbers. */
    static final class Side {
        final long[] step = new long[3];

        /** The axes in the order of this side's memory. */
        final int[] order = new int[3];

        /** The steps of a tile once it is staged, and how many of its leading axes one bulk copy covers. */
        final long[] stagedStep = new long[3];

        int joined;

        Side set(View view) {
            step[0] = view.rowStride();
            step[1] = view.colStride();
            step[2] = view.stride();
            return this;
        }

        /** Axes that do not move through memory come last. */
        Side sort(long[] size) {
            long first = rank(size, 0), second = rank(size, 1), third = rank(size, 2);
            order[(first > second ? 1 : 0) + (first > third ? 1 : 0)] = 0;
            order[(second >= first ? 1 : 0) + (second > third ? 1 : 0)] = 1;
            order[(third >= first ? 1 : 0) + (third >= second ? 1 : 0)] = 2;
            return this;
        }

        private long rank(long[] size, int axis) {
            return size[axis] == 1 ? Long.MAX_VALUE : step[axis] == 0 ? Long.MAX_VALUE - 1 : Math.abs(step[axis]);
        }

        /** Lays out a staged tile whose bulk copies may take in gaps up to a length. Returns its numbers. */
        private long layOut(long[] extent, int parts, int gap) {
            long used = parts;
            joined = 0;
            for (int i = 0; i < 3; i++) {
                int axis = order[i];
                joined += joined == i && step[axis] >= used && step[axis] <= used + gap ? 1 : 0;
                stagedStep[axis] = joined > i ? step[axis] : used;
                used += stagedStep[axis] * (extent[axis] - 1);
            }
            return used;
        }

        /** Returns how many entries of a tile lie in memory before the index of the next axis changes. */
        private long run(long[] extent, int axis) {
            return extent[axis] * (order[0] == axis ? 1 : extent[order[0]] * (order[1] == axis ? 1 : extent[order[1]]));
        }
    }

    final long[] size = new long[3], extent = new long[3];
    final Side from = new Side(), to = new Side();
    private final Side[] sides = {from, to};
    int parts;

    /** Axes that follow each other without a gap on both sides become one. */
    void set(View source, View target) {
        parts = source.parts();
        size[0] = source.rows();
        size[1] = source.cols();
        size[2] = source.count();
        to.set(target);
        from.set(source).sort(size);
        for (int i = 1; i >= 0; i--) {
            int inner = from.order[i], outer = from.order[i + 1];
            if (from.step[outer] == size[inner] * from.step[inner] && to.step[outer] == size[inner] * to.step[inner]) {
                size[inner] *= size[outer];
                size[outer] = 1;
            }
        }
        from.sort(size);
        to.sort(size);
    }

    /** Returns how many numbers lie side by side in both the source and the target. */
    long commonRun() {
        int axis = from.order[0];
        return from.step[axis] == parts && to.step[axis] == parts ? size[axis] * parts : parts;
    }

    void planTiles() {
        System.arraycopy(size, 0, extent, 0, 3);
        while (Math.max(from.layOut(extent, parts, GAP), to.layOut(extent, parts, 0)) > CAPACITY) {
            halve(extent, sides);
        }
    }

    /** Halves a tile along the axis where that leaves all sides the longest runs. */
    static void halve(long[] extent, Side[] sides) {
        int best = 0;
        long longest = 0;
        for (int axis = 0; axis < 3; axis++) {
            long shortest = extent[axis] == 1 ? 0 : Long.MAX_VALUE;
            for (Side side : sides) {
                shortest = Math.min(shortest, side.run(extent, axis));
            }
            best = shortest > longest ? axis : best;
            longest = Math.max(longest, shortest);
        }
        long half = Math.ceilDiv(extent[best], 2);
        extent[best] = extent[best] > UNIT ? Math.ceilDiv(half, UNIT) * UNIT : half;
    }
}
