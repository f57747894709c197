package dev.starq.kernels.copy;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import java.lang.foreign.MemorySegment;

/** Copies a {@link Box} tile by tile: bulk copies move its runs as they lie, and loops over arrays reorder them. */
final class DoubleTiledCopy {

    private final Box box;
    private final double[] tile = new double[Box.CAPACITY];
    private final int[] extent = new int[3];

    DoubleTiledCopy(Box box) {
        this.box = box;
    }

    void copy(MemorySegment data, long offset, double[] array, int at, boolean reading) {
        box.planTiles(reading);
        for (int k = 0; k < box.size[2]; k += box.extent[2]) {
            extent[2] = Math.min(box.extent[2], box.size[2] - k);
            for (int j = 0; j < box.size[1]; j += box.extent[1]) {
                extent[1] = Math.min(box.extent[1], box.size[1] - j);
                for (int i = 0; i < box.size[0]; i += box.extent[0]) {
                    extent[0] = Math.min(box.extent[0], box.size[0] - i);
                    long corner = offset + Double.BYTES * (i * box.step[0] + j * box.step[1] + k * box.step[2]);
                    int inArray = at + i * box.arrayStep[0] + j * box.arrayStep[1] + k * box.arrayStep[2];
                    if (reading) {
                        moveRuns(data, corner, true);
                        reorder(tile, 0, box.tileStep, array, inArray, box.arrayStep);
                    } else {
                        reorder(array, inArray, box.arrayStep, tile, 0, box.tileStep);
                        moveRuns(data, corner, false);
                    }
                }
            }
        }
    }

    private void moveRuns(MemorySegment data, long corner, boolean reading) {
        int run = box.parts;
        for (int axis = 0; axis < Math.max(1, box.joined); axis++) {
            run += box.tileStep[axis] * (extent[axis] - 1);
        }
        for (int k = 0; k < (box.joined > 2 ? 1 : extent[2]); k++) {
            for (int j = 0; j < (box.joined > 1 ? 1 : extent[1]); j++) {
                long offset = corner + Double.BYTES * (j * box.step[1] + k * box.step[2]);
                int at = j * box.tileStep[1] + k * box.tileStep[2];
                if (box.joined > 0) {
                    DoubleStrided.bulk(data, offset, tile, at, run, reading);
                } else {
                    moveScattered(data, offset, at, at + run, reading);
                }
            }
        }
    }

    private void moveScattered(MemorySegment data, long offset, int at, int end, boolean reading) {
        for (int parts = box.parts; at < end; at += parts, offset += Double.BYTES * box.step[0]) {
            for (int part = 0; part < parts; part++) {
                if (reading) {
                    tile[at + part] = data.get(JAVA_DOUBLE_UNALIGNED, offset + (long) Double.BYTES * part);
                } else {
                    data.set(JAVA_DOUBLE_UNALIGNED, offset + (long) Double.BYTES * part, tile[at + part]);
                }
            }
        }
    }

    /** The inner loop takes the longest axis, or in a transposition that along the source. */
    private void reorder(double[] from, int at, int[] fromStep, double[] to, int toAt, int[] toStep) {
        int inner = 0, source = -1, target = -1;
        for (int axis = 0; axis < 3; axis++) {
            inner = extent[axis] > extent[inner] ? axis : inner;
            source = fromStep[axis] == 1 && extent[axis] >= 8 ? axis : source;
            target = toStep[axis] == 1 && extent[axis] >= 4 ? axis : target;
        }
        boolean turning = source >= 0 && target >= 0 && source != target;
        inner = turning ? source : inner;
        int side = turning ? target : inner == 0 ? 1 : 0, outer = 3 - inner - side, count = extent[inner];
        int fromInner = fromStep[inner], fromSide = fromStep[side], toInner = toStep[inner], toSide = toStep[side];
        for (int k = 0; k < extent[outer]; k++, at += fromStep[outer], toAt += toStep[outer]) {
            int j = 0;
            for (; turning && j + 4 <= extent[side]; j += 4) {
                turnFour(from, at + j * fromSide, fromSide, to, toAt + j, toInner, count);
            }
            for (; j < extent[side]; j++) {
                move(from, at + j * fromSide, fromInner, to, toAt + j * toSide, toInner, count);
            }
        }
    }

    /** Four lines at once need a quarter of the range checks. */
    private static void turnFour(double[] from, int at, int side, double[] to, int toAt, int toStep, int count) {
        int second = at + side, third = second + side, fourth = third + side;
        for (int i = 0; i < count; i++, toAt += toStep) {
            to[toAt] = from[at + i];
            to[toAt + 1] = from[second + i];
            to[toAt + 2] = from[third + i];
            to[toAt + 3] = from[fourth + i];
        }
    }

    private void move(double[] from, int at, int step, double[] to, int toAt, int toStep, int count) {
        if (box.parts == 1) {
            for (int i = 0; i < count; i++, at += step, toAt += toStep) {
                to[toAt] = from[at];
            }
            return;
        }
        for (int i = 0; i < count; i++, at += step, toAt += toStep) {
            to[toAt] = from[at];
            to[toAt + 1] = from[at + 1];
        }
    }
}
