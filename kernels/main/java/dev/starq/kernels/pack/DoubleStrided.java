package dev.starq.kernels.pack;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.Gate;
import java.lang.foreign.MemorySegment;

/**
 * Copies between a strided view and one of an array. Runs move by bulk copies, which are fast on every kind of segment, even
 * in the interpreter. What is left to reorder passes through a tile in L1.
 */
final class DoubleStrided {

    /** A shorter run is not worth a bulk copy of its own, if it can share one with its neighbours. */
    private static final int SHORT_RUN = 12;

    private final Box box = new Box();
    private final DoubleReordering reordering;
    private final double[] tile = new double[Box.CAPACITY + LANES];
    private final int[] extent = new int[3];

    DoubleStrided(Gate gate) {
        reordering = new DoubleReordering(gate);
    }

    void copy(View from, View to) {
        boolean reading = to.memory() instanceof double[], conjugating = from.isConjugated() != to.isConjugated();
        View outer = reading ? from : to, inner = reading ? to : from;
        double[] array = (double[]) inner.memory();
        if (conjugating && !reading) {
            conjugate(inner);
        }
        if (from.isPacked() && to.isPacked()) {
            bulk(outer.memory(), outer.offset(), array, (int) inner.offset(), (int) inner.numbers(), reading);
        } else {
            box.set(outer, inner);
            copy(outer, array, (int) inner.offset(), reading);
        }
        if (conjugating) {
            conjugate(inner);
        }
    }

    private void copy(View outer, double[] array, int at, boolean reading) {
        Object data = outer.memory();
        int run = box.size[0] * box.parts;
        if (box.isStraight() && run >= SHORT_RUN) {
            for (int k = 0; k < box.size[2]; k++) {
                for (int j = 0; j < box.size[1]; j++) {
                    long from = outer.offset() + j * box.step[1] + k * box.step[2];
                    bulk(data, from, array, (int) (at + j * box.arrayStep[1] + k * box.arrayStep[2]), run, reading);
                }
            }
        } else if (data instanceof double[] source) {
            reordering.copy(source, outer.offset(), box.step, array, at, box.arrayStep, box.size, box.parts);
        } else if (!(reading
                && outer.isNative()
                && reordering.transpose(
                        data, outer.offset(), box.step, array, at, box.arrayStep, box.size, box.parts))) {
            copyByTiles((MemorySegment) data, outer.offset(), array, at, reading);
        }
    }

    private void copyByTiles(MemorySegment data, long offset, double[] array, int at, boolean reading) {
        box.planTiles(reading);
        for (int k = 0; k < box.size[2]; k += box.extent[2]) {
            extent[2] = Math.min(box.extent[2], box.size[2] - k);
            for (int j = 0; j < box.size[1]; j += box.extent[1]) {
                extent[1] = Math.min(box.extent[1], box.size[1] - j);
                for (int i = 0; i < box.size[0]; i += box.extent[0]) {
                    extent[0] = Math.min(box.extent[0], box.size[0] - i);
                    long corner = offset + i * box.step[0] + j * box.step[1] + k * box.step[2];
                    long inArray = at + i * box.arrayStep[0] + j * box.arrayStep[1] + k * box.arrayStep[2];
                    if (reading) {
                        moveRuns(data, corner, true);
                        reordering.copy(tile, 0, box.tileStep, array, inArray, box.arrayStep, extent, box.parts);
                    } else {
                        reordering.copy(array, inArray, box.arrayStep, tile, 0, box.tileStep, extent, box.parts);
                        moveRuns(data, corner, false);
                    }
                }
            }
        }
    }

    private void moveRuns(MemorySegment data, long corner, boolean reading) {
        int run = box.parts;
        for (int axis = 0; axis < Math.max(1, box.joined); axis++) {
            run += (int) box.tileStep[axis] * (extent[axis] - 1);
        }
        for (int k = 0; k < (box.joined > 2 ? 1 : extent[2]); k++) {
            for (int j = 0; j < (box.joined > 1 ? 1 : extent[1]); j++) {
                long offset = corner + j * box.step[1] + k * box.step[2];
                int at = (int) (j * box.tileStep[1] + k * box.tileStep[2]);
                if (box.joined > 0) {
                    bulk(data, offset, tile, at, run, reading);
                } else {
                    moveScattered(data, offset, at, at + run, reading);
                }
            }
        }
    }

    private void moveScattered(MemorySegment data, long offset, int at, int end, boolean reading) {
        for (int parts = box.parts; at < end; at += parts, offset += box.step[0]) {
            for (int part = 0; part < parts; part++) {
                if (reading) {
                    tile[at + part] = data.getAtIndex(JAVA_DOUBLE_UNALIGNED, offset + part);
                } else {
                    data.setAtIndex(JAVA_DOUBLE_UNALIGNED, offset + part, tile[at + part]);
                }
            }
        }
    }

    private static void bulk(Object data, long offset, double[] array, int at, int count, boolean reading) {
        if (data instanceof double[] source) {
            System.arraycopy(source, (int) offset, array, at, count);
        } else if (reading) {
            MemorySegment.copy((MemorySegment) data, JAVA_DOUBLE_UNALIGNED, Double.BYTES * offset, array, at, count);
        } else {
            MemorySegment.copy(array, at, (MemorySegment) data, JAVA_DOUBLE_UNALIGNED, Double.BYTES * offset, count);
        }
    }

    private static void conjugate(View view) {
        double[] array = (double[]) view.memory();
        for (int slice = 0, step = (int) view.rowStride(); slice < view.count(); slice++) {
            for (int j = 0; j < view.cols(); j++) {
                for (int i = 0, rows = (int) view.rows(), at = (int) view.at(0, j, slice) + 1;
                        i < rows;
                        i++, at += step) {
                    array[at] = -array[at];
                }
            }
        }
    }
}
