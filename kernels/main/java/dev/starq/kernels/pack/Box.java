package dev.starq.kernels.pack;

import dev.starq.kernels.View;

/**
 * The plan of a copy between a strided view and an array: its three axes in the order of the view's memory, and the
 * tile in which they pass through L1. Steps count parts. It is reused, since small matrices come by the million.
 */
final class Box {

    /** The most numbers in a tile, gaps included. */
    static final int CAPACITY = 2048;

    /** A bulk copy of so many numbers costs little more than they do. */
    static final int LONG_RUN = 128;

    /** Reading a gap of up to a cache line costs nothing more. */
    private static final int GAP = 8;

    final int[] size = new int[3];
    final long[] step = new long[3];
    final long[] arrayStep = new long[3];
    final int[] extent = new int[3];
    final long[] tileStep = new long[3];

    /** How many leading axes of a tile one bulk copy covers. With none, it goes number by number. */
    int joined;

    int parts;

    void set(View outer, View array) {
        parts = outer.parts();
        setAxis(0, outer.rows(), outer.rowStride(), array.rowStride());
        setAxis(1, outer.cols(), outer.colStride(), array.colStride());
        setAxis(2, outer.count(), outer.stride(), array.stride());
        sort();
        for (int axis = 1; axis >= 0; axis--) {
            if (step[axis + 1] == size[axis] * step[axis] && arrayStep[axis + 1] == size[axis] * arrayStep[axis]) {
                size[axis] *= size[axis + 1];
                size[axis + 1] = 1;
                sort();
            }
        }
    }

    /** Whether the first axis is contiguous on both sides. */
    boolean isStraight() {
        return step[0] == parts && arrayStep[0] == parts;
    }

    /** @param reading whether a run may take in gaps */
    void planTiles(boolean reading) {
        long span = parts;
        for (joined = 0; joined < 3 && size[joined] > 1 && span <= room(joined - 1); joined++) {
            if (step[joined] < span || step[joined] > span + (reading ? GAP : 0)) {
                break;
            }
            span += step[joined] * (size[joined] - 1);
        }
        // Of the other axes, that along the array comes first, so that its cache lines are filled whole.
        if (joined < 2 && size[2] > 1 && arrayStep[2] < arrayStep[1]) {
            swap(1, 2);
        }
        long used = parts;
        for (int axis = 0; axis < 3; axis++) {
            tileStep[axis] = axis < joined ? step[axis] : used;

            extent[axis] = axis < joined - 1 ? size[axis] : Math.clamp(room(axis) / tileStep[axis], 1, size[axis]);
            used += tileStep[axis] * (extent[axis] - 1);
        }
    }

    /** How many numbers the axes up to this one may take. If the array runs along a later one, that needs its share. */
    private int room(int axis) {
        for (int later = axis + 1; later < 3; later++) {
            if (size[later] > 1 && arrayStep[later] == parts) {
                return CAPACITY / Math.min(size[later], CAPACITY / LONG_RUN);
            }
        }
        return CAPACITY;
    }

    private void setAxis(int axis, long length, long stride, long inArray) {
        size[axis] = (int) length;
        step[axis] = stride;
        arrayStep[axis] = inArray;
    }

    private void sort() {
        order(0);
        order(1);
        order(0);
    }

    private void order(int axis) {
        if (rank(size[axis], step[axis]) > rank(size[axis + 1], step[axis + 1])) {
            swap(axis, axis + 1);
        }
    }

    /** The place of an axis in the order of memory. Those that do not move through it come last. */
    static long rank(long size, long step) {
        return size == 1 ? Long.MAX_VALUE : step == 0 ? Long.MAX_VALUE - 1 : Math.abs(step);
    }

    private void swap(int p, int q) {
        int length = size[p];
        long inSegment = step[p], inArray = arrayStep[p];
        size[p] = size[q];
        step[p] = step[q];
        arrayStep[p] = arrayStep[q];
        size[q] = length;
        step[q] = inSegment;
        arrayStep[q] = inArray;
    }
}
