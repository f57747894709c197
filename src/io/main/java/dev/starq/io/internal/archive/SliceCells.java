package dev.starq.io.internal.archive;

import dev.starq.Tensor;

/** One frontal slice of a block on the heap, in column-major order, and which of its cells are missing. */
final class SliceCells {

    final double[] values;
    final int parts;

    private final double ignoreValue;

    SliceCells(Tensor block, int slice, double ignoreValue) {
        this.values = block.slice(slice).toDoubleArray();
        this.parts = block.type().isComplex() ? 2 : 1;
        this.ignoreValue = ignoreValue;
    }

    /** False if a quick look shows that no cell is missing. */
    static boolean mayHaveMissing(Tensor block, double ignoreValue) {
        return !Double.isNaN(ignoreValue) || !Double.isFinite(block.norm());
    }

    int count() {
        return values.length / parts;
    }

    boolean isNan(int cell) {
        return Double.isNaN(values[cell * parts]) || Double.isNaN(values[(cell + 1) * parts - 1]);
    }

    boolean isMissing(int cell) {
        return isNan(cell) || (values[cell * parts] == ignoreValue && (parts == 1 || values[2 * cell + 1] == 0));
    }

    /** Whether a part counts in means. Infinity does not, so that the error names its own cell. */
    boolean isUsable(int index) {
        return !isMissing(index / parts) && Double.isFinite(values[index]);
    }
}
