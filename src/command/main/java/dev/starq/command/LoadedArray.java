package dev.starq.command;

import dev.starq.Tensor;
import dev.starq.formats.description.Dataset;
import dev.starq.io.internal.cells.MissingCellScan;
import java.lang.foreign.Arena;

/** A whole array in memory. */
public final class LoadedArray {
    final Dataset dataset;

    LoadedArray(Dataset dataset) {
        this.dataset = dataset;
    }

    public Tensor tensor() {
        return dataset.tensor();
    }

    /** Fills in the missing cells with means, and returns their number. */
    public long fillMissing() {
        return MissingCellScan.fill(dataset);
    }

    /** Returns a copy of the tensor with NaN in every missing cell. */
    public Tensor withNan(Arena arena) {
        return MissingCellScan.withNan(dataset, arena);
    }

    /** Returns the name, the shape and the type. */
    @Override
    public String toString() {
        return dataset.description().toString();
    }
}
