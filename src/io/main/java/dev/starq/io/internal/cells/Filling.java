package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.block.Tiling;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Overwrites each missing cell with a guess that costs the decomposition little: a prediction from the nearest valid cells of its
 * tube, or without those the mean of its slice in the block plus the mean offset of its tube.
 *
 * @param marker what a missing cell holds, beside NaN
 * @param means for each part of each slice; they fill the tubes that have no valid cell
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Filling(double marker, double[] means) implements ChangedTensor.Change {

    /** A prediction takes cells from up to so many slices away. */
    private static final int REACH = 4;

    @Override
    public void apply(Block block) {
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        if (!SliceCells.mayHaveMissing(tubes, marker)) {
            return;
        }
        int parts = means.length / tubes.slices();
        double[] offsets = new double[tubes.rows() * tubes.columns() * parts];
        int[] counts = new int[offsets.length];
        double[] local = new double[means.length];
        BitSet known = new BitSet();
        for (int k = 0; k < tubes.slices(); k++) {
            known.set(k, addOffsets(new SliceCells(tubes, k, marker), k, local, offsets, counts));
        }
        for (int k = known.nextClearBit(0); !known.isEmpty() && k < tubes.slices(); k = known.nextClearBit(k + 1)) {
            // A slice without a valid cell here borrows the mean of one before it, or else of the first that has any.
            System.arraycopy(
                    local, Math.max(known.previousSetBit(k), known.nextSetBit(0)) * parts, local, k * parts, parts);
        }
        // These hold the slices within reach as they were before any was filled.
        List<SliceCells> near = new ArrayList<>();
        for (int k = 0, loaded = 0; k < tubes.slices(); k++) {
            for (; loaded < Math.min(tubes.slices(), k + REACH + 1); loaded++) {
                near.add(new SliceCells(tubes, loaded, marker));
            }
            if (k > REACH) {
                near.removeFirst();
            }
            if (!near.get(Math.min(k, REACH)).isWhole()) {
                tubes.slice(k).copyFrom(filled(near, k, local, offsets, counts));
            }
        }
    }

    /** Finds the local mean of a slice, and adds each cell's offset from it. Returns whether the slice has a valid cell. */
    private static boolean addOffsets(SliceCells cells, int slice, double[] local, double[] offsets, int[] counts) {
        int parts = cells.parts, valid = 0;
        for (int cell = 0, count = cells.count(); cell < count; cell++) {
            valid += cells.isUsable(cell) ? 1 : 0;
        }
        for (int part = 0, mean = slice * parts; part < parts; part++, mean++) {
            for (int cell = 0, count = cells.count(); cell < count; cell++) {
                local[mean] += cells.isUsable(cell) ? cells.values[cell * parts + part] / valid : 0;
            }
            for (int cell = 0, count = cells.count(); cell < count; cell++) {
                if (cells.isUsable(cell)) {
                    offsets[cell * parts + part] += cells.values[cell * parts + part] - local[mean];
                    counts[cell * parts + part]++;
                }
            }
        }
        return valid > 0;
    }

    private double[] filled(List<SliceCells> near, int slice, double[] local, double[] offsets, int[] counts) {
        int own = Math.min(slice, REACH);
        SliceCells cells = near.get(own);
        double[] filled = cells.values.clone();
        Map<Integer, Optional<Neighbours>> fits = new HashMap<>();
        for (int cell = 0, count = cells.count(), parts = cells.parts; cell < count; cell++) {
            if (!cells.isMissing(cell)) {
                continue;
            }
            int below = nearest(near, cell, own, -1), above = nearest(near, cell, own, 1);
            // At an end of the tube, or of a long gap, both cells come from one side.
            int first = below >= 0 || above < 0 ? below : nearest(near, cell, above, 1);
            int second = above >= 0 || below < 0 ? above : nearest(near, cell, below, -1);
            Optional<Neighbours> fit = first < 0 || second < 0
                    ? Optional.empty()
                    : fits.computeIfAbsent(
                            first * near.size() + second,
                            _ -> Optional.ofNullable(Neighbours.fit(cells, near.get(first), near.get(second))));
            for (int part = 0, at = cell * parts; part < parts; part++, at++) {
                double predicted = fit.isPresent() ? fit.get().at(at) : Double.NaN;
                filled[at] = Double.isFinite(predicted)
                        ? predicted
                        : counts[at] == 0
                                ? means[slice * parts + part]
                                : local[slice * parts + part] + offsets[at] / counts[at];
            }
        }
        return filled;
    }

    /** Returns the next slice in one direction that has a cell, or -1. */
    private static int nearest(List<SliceCells> near, int cell, int from, int step) {
        for (int k = from + step; k >= 0 && k < near.size(); k += step) {
            if (near.get(k).isUsable(cell)) {
                return k;
            }
        }
        return -1;
    }

    /** Sets the cells of {@code target} that are missing in {@code tubes}. */
    static void setMissing(Tensor tubes, double marker, Tensor target, double value) {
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
