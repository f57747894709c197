package dev.starq.io.internal.cells;

import dev.starq.ElementType;
import dev.starq.Tensor;
import java.lang.foreign.MemorySegment;

/** One frontal slice of a block on the heap, in column-major order, and which of its cells are missing. */
final class SliceCells {

    /** Up to so many numbers are read one by one, which is quicker than setting up a copy. */
    private static final int FEW = 16;

    final double[] values;
    final int parts;
    private final double marker;

    /** @param marker what a missing cell holds, beside NaN */
    SliceCells(Tensor block, int slice, double marker) {
        this.values = block.slice(slice).toDoubleArray();
        this.parts = block.type().isComplex() ? 2 : 1;
        this.marker = marker;
    }

    /** Moves on to another slice of the block, in the same array. */
    void load(Tensor block, int slice) {
        if (block.type() == ElementType.FLOAT64 && values.length <= FEW) {
            for (int at = 0; at < values.length; at++) {
                values[at] = block.get(at % block.rows(), at / block.rows(), slice);
            }
            return;
        }
        Tensor.wrap(
                        MemorySegment.ofArray(values),
                        parts == 1 ? ElementType.FLOAT64 : ElementType.COMPLEX128,
                        block.rows(),
                        block.columns(),
                        1)
                .copyFrom(block.slice(slice));
    }

    /** Returns false if a quick look shows that no cell is missing. */
    static boolean mayHaveMissing(Tensor block, double marker) {
        return !Double.isNaN(marker) || !Double.isFinite(block.norm());
    }

    /** Returns whether every cell is usable. Most slices are, and this plain loop spares them the slower ones. */
    boolean isWhole() {
        for (double value : values) {
            if (value == marker || !(Math.abs(value) <= Double.MAX_VALUE)) {
                return false;
            }
        }
        return true;
    }

    int count() {
        return values.length / parts;
    }

    boolean isNan(int cell) {
        return Double.isNaN(values[cell * parts]) || Double.isNaN(values[(cell + 1) * parts - 1]);
    }

    boolean isMissing(int cell) {
        return isNan(cell) || (values[cell * parts] == marker && (parts == 1 || values[2 * cell + 1] == 0));
    }

    /** Returns whether a cell counts in means. Infinity does not, so that the error names its own cell. */
    boolean isUsable(int cell) {
        return !isMissing(cell)
                && Double.isFinite(values[cell * parts])
                && Double.isFinite(values[(cell + 1) * parts - 1]);
    }

    /** Moves the usable cells to the front, and returns how many parts they have. */
    int gatherUsable() {
        int length = 0;
        for (int cell = 0, count = count(); cell < count; cell++) {
            if (isUsable(cell)) {
                values[length] = values[cell * parts];
                length += parts;
                values[length - 1] = values[(cell + 1) * parts - 1];
            }
        }
        return length;
    }
}
