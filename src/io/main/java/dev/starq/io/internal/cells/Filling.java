package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.block.Tiling;

/**
 * Overwrites each missing cell with the mean of its slice plus the mean offset of its tube, which costs the decomposition next to nothing.
 *
 * @param marker what a missing cell holds, beside NaN
 * @param means for each part of each slice
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Filling(double marker, double[] means) implements ChangedTensor.Change {

    @Override
    public void apply(Block block) {
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        if (!SliceCells.mayHaveMissing(tubes, marker)) {
            return;
        }
        int parts = means.length / tubes.slices();
        double[] offsets = new double[tubes.rows() * tubes.columns() * parts];
        int[] counts = new int[offsets.length];
        for (int k = 0; k < tubes.slices(); k++) {
            addOffsets(new SliceCells(tubes, k, marker), k, offsets, counts);
        }
        for (int k = 0; k < tubes.slices(); k++) {
            SliceCells cells = new SliceCells(tubes, k, marker);
            if (!cells.isWhole() && fill(cells, k, offsets, counts)) {
                tubes.slice(k).copyFrom(cells.values);
            }
        }
    }

    private void addOffsets(SliceCells cells, int slice, double[] offsets, int[] counts) {
        for (int cell = 0, count = cells.count(), parts = cells.parts; cell < count; cell++) {
            for (int part = cells.isUsable(cell) ? 0 : parts; part < parts; part++) {
                offsets[cell * parts + part] += cells.values[cell * parts + part] - means[slice * parts + part];
                counts[cell * parts + part]++;
            }
        }
    }

    /** Returns whether any cell was missing. */
    private boolean fill(SliceCells cells, int slice, double[] offsets, int[] counts) {
        boolean any = false;
        for (int cell = 0, count = cells.count(), parts = cells.parts; cell < count; cell++) {
            for (int part = cells.isMissing(cell) ? 0 : parts; part < parts; part++) {
                int at = cell * parts + part;
                cells.values[at] = means[slice * parts + part] + offsets[at] / Math.max(1, counts[at]);
                any = true;
            }
        }
        return any;
    }

    /** Sets the cells of {@code target} that are missing in {@code tubes}. */
    public static void setMissing(Tensor tubes, double marker, Tensor target, double value) {
        for (int k = 0; k < tubes.slices(); k++) {
            SliceCells cells = new SliceCells(tubes, k, marker);
            for (int cell = 0, count = cells.isWhole() ? 0 : cells.count(); cell < count; cell++) {
                if (cells.isMissing(cell)) {
                    target.set(cell % tubes.rows(), cell / tubes.rows(), k, value);
                }
            }
        }
    }
}
