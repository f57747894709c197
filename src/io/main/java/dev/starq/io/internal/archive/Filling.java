package dev.starq.io.internal.archive;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.Tensor;
import java.io.Serializable;

/**
 * Overwrites each missing cell with the mean of its slice plus the mean offset of its tube, which costs the
 * decomposition next to nothing.
 *
 * @param means for each part of each slice
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Filling(double ignoreValue, double[] means) implements Serializable {

    /** A view whose tasks see filled blocks. The blocks of {@code raw} must be copies. */
    PartitionedTensor over(PartitionedTensor raw) {
        return new Filled(raw, this);
    }

    void fill(Tensor tubes) {
        if (!SliceCells.mayHaveMissing(tubes, ignoreValue)) {
            return;
        }
        int parts = means.length / tubes.slices();
        double[] offsets = new double[tubes.rows() * tubes.columns() * parts];
        int[] counts = new int[offsets.length];
        for (int k = 0; k < tubes.slices(); k++) {
            SliceCells cells = new SliceCells(tubes, k, ignoreValue);
            for (int i = 0; i < offsets.length; i++) {
                if (cells.isUsable(i)) {
                    offsets[i] += (cells.values[i] - means[k * parts + i % parts] - offsets[i]) / ++counts[i];
                }
            }
        }
        for (int k = 0; k < tubes.slices(); k++) {
            SliceCells cells = new SliceCells(tubes, k, ignoreValue);
            for (int cell = 0; cell < cells.count(); cell++) {
                if (cells.isMissing(cell)) {
                    double im = parts == 1 ? 0 : means[2 * k + 1] + offsets[2 * cell + 1];
                    tubes.set(
                            cell % tubes.rows(), cell / tubes.rows(), k, means[k * parts] + offsets[cell * parts], im);
                }
            }
        }
    }

    /** Sets to 0 the cells of {@code target} that are missing in {@code tubes}. */
    void zero(Tensor tubes, Tensor target) {
        for (int k = 0; k < tubes.slices(); k++) {
            SliceCells cells = new SliceCells(tubes, k, ignoreValue);
            for (int cell = 0; cell < cells.count(); cell++) {
                if (cells.isMissing(cell)) {
                    target.set(cell % tubes.rows(), cell / tubes.rows(), k, 0);
                }
            }
        }
    }

    private Block filled(Block block) {
        fill(block.tensor());
        return block;
    }

    private record Filled(PartitionedTensor raw, Filling filling) implements PartitionedTensor {

        @Override
        public ElementType type() {
            return raw.type();
        }

        @Override
        public int size(Mode mode) {
            return raw.size(mode);
        }

        @Override
        public <R extends Serializable> R reduce(String stage, Task<R> task, Merge<R> merge) {
            Filling shipped = filling;
            return raw.reduce(stage, block -> task.run(shipped.filled(block)), merge);
        }

        @Override
        public <R extends Serializable> Slices<R> regroup(
                String stage, ElementType type, int slices, Mapping<R> mapping, Merge<R> merge) {
            Filling shipped = filling;
            return raw.regroup(stage, type, slices, (block, out) -> mapping.run(shipped.filled(block), out), merge);
        }
    }
}
