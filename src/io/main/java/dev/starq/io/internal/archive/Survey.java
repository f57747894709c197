package dev.starq.io.internal.archive;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.PartitionedTensor;
import dev.starq.Tensor;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Description;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a pass over the tubes learns of missing cells: where they are, and the means that stand in for them. */
public final class Survey implements Serializable {

    private static final long serialVersionUID = 1;

    private final double ignoreValue;

    /** For each part of each slice, over the usable cells. */
    private final double[] means;

    private final long[] counts;
    private final ArrayList<MaskPatch> patches = new ArrayList<>();
    private double validNorm;

    private Survey(Block block, double ignoreValue) {
        Tensor a = block.tensor();
        this.ignoreValue = ignoreValue;
        means = new double[a.slices() * (a.type().isComplex() ? 2 : 1)];
        counts = new long[means.length];
        for (int k = 0; k < a.slices(); k++) {
            SliceCells cells = new SliceCells(a, k, ignoreValue);
            MaskPatch.of(block, k, cells).ifPresent(patches::add);
            double[] valid = new double[cells.values.length];
            for (int i = 0; i < valid.length; i++) {
                if (cells.isUsable(i)) {
                    int at = k * cells.parts + i % cells.parts;
                    valid[i] = cells.values[i];
                    means[at] += (valid[i] - means[at]) / (double) ++counts[at];
                }
            }
            Tensor kept = Tensor.wrap(MemorySegment.ofArray(valid), ElementType.FLOAT64, valid.length, 1, 1);
            validNorm = Math.hypot(validNorm, kept.norm());
        }
    }

    /** Null if no cell is missing. Floats take a quick pass to find that out, and whole numbers none. */
    @SuppressWarnings("serial") // The tasks travel only within this job.
    static @Nullable Survey of(PartitionedTensor a, Description description) {
        double ignored = description.ignoreValue();
        boolean suspect = !Double.isNaN(ignored)
                || (description.type().hasNan()
                        && a.<Boolean>reduce(
                                "checking for missing cells",
                                block -> SliceCells.mayHaveMissing(block.tensor(), ignored),
                                Boolean::logicalOr));
        if (!suspect) {
            return null;
        }
        Survey survey = a.reduce("finding missing cells", block -> new Survey(block, ignored), Survey::add);
        return survey.patches.isEmpty() ? null : survey;
    }

    /** Fills in the missing cells of a whole dataset. Returns their number. */
    public static long fill(Dataset dataset) {
        double ignored = dataset.description().ignoreValue();
        if (!SliceCells.mayHaveMissing(dataset.tensor(), ignored)) {
            return 0;
        }
        Survey survey = new Survey(Block.of(dataset.tensor(), 0, 0, 0, Arena.ofAuto()), ignored);
        new Filling(ignored, survey.means).fill(dataset.tensor());
        return survey.patches.stream().mapToLong(MaskPatch::count).sum();
    }

    private Survey add(Survey other) {
        for (int at = 0; at < means.length; at++) {
            counts[at] += other.counts[at];
            means[at] += (other.means[at] - means[at]) * ((double) other.counts[at] / (double) Math.max(1, counts[at]));
        }
        patches.addAll(other.patches);
        validNorm = Math.hypot(validNorm, other.validNorm);
        return this;
    }

    /** Over the cells that are not missing. */
    double validNorm() {
        return validNorm;
    }

    Filling filling() {
        return new Filling(ignoreValue, means);
    }

    List<MaskPatch> patches() {
        return patches;
    }
}
