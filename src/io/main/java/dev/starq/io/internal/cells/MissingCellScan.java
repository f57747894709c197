package dev.starq.io.internal.cells;

import dev.starq.Block;
import dev.starq.PartitionedTensor;
import dev.starq.Tensor;
import dev.starq.formats.description.Dataset;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** What a pass over the tubes learns of missing cells: where they are, and how the others vary. */
public final class MissingCellScan implements Serializable {

    private static final long serialVersionUID = 1;

    private final Spread[] spreads;
    private final ArrayList<MaskPatch> patches = new ArrayList<>();

    private MissingCellScan(Block block, double marker) {
        Tensor tubes = Tiling.inMemoryOrder(block, block.tensor());
        spreads = new Spread[tubes.slices()];
        SliceCells cells = new SliceCells(tubes, 0, marker);
        for (int k = 0; k < spreads.length; k++) {
            cells.load(tubes, k);
            boolean whole = cells.isWhole();
            if (!whole) {
                MaskPatch.of(block, k, cells).ifPresent(patches::add);
            }
            spreads[k] = Spread.of(cells.values, whole ? cells.values.length : cells.gatherUsable(), cells.parts);
        }
    }

    @SuppressWarnings("serial") // The tasks travel only within this job.
    public static MissingCellScan of(PartitionedTensor a, double marker) {
        return a.reduce("scanning the cells", block -> new MissingCellScan(block, marker), MissingCellScan::add);
    }

    /** Scans one block, and fills in its missing cells from what the block alone tells. */
    public static MissingCellScan filling(Block block, double marker) {
        MissingCellScan scan = new MissingCellScan(block, marker);
        if (!scan.patches.isEmpty()) {
            new Filling(marker, scan.means(block.tensor().type().isComplex() ? 2 : 1)).apply(block);
        }
        return scan;
    }

    /** Fills in the missing cells of a whole dataset. Returns their number. */
    public static long fill(Dataset dataset) {
        double marker = dataset.description().coding().marker();
        if (!SliceCells.mayHaveMissing(dataset.tensor(), marker)) {
            return 0;
        }
        Block whole = Block.of(dataset.tensor(), 0, 0, 0, SegmentAllocator.slicingAllocator(MemorySegment.NULL));
        return filling(whole, marker).patches.stream()
                .mapToLong(MaskPatch::count)
                .sum();
    }

    /** Returns a copy of the tensor of a dataset, with NaN in every missing cell. */
    public static Tensor withNan(Dataset dataset, SegmentAllocator allocator) {
        Tensor a = dataset.tensor(),
                copy =
                        Tensor.allocate(allocator, a.type(), a.rows(), a.columns(), a.slices())
                                .copyFrom(a);
        Filling.setMissing(a, dataset.description().coding().marker(), copy, Double.NaN);
        return copy;
    }

    /** Adds the scan of other blocks to this one. */
    public MissingCellScan add(MissingCellScan other) {
        Spread.join(spreads, other.spreads);
        patches.addAll(other.patches);
        return this;
    }

    /** Returns how the valid cells of each slice vary. */
    public List<Spread> spreads() {
        return List.of(spreads);
    }

    /** Returns the mean of each part of each slice. */
    public double[] means(int parts) {
        return Arrays.stream(spreads)
                .map(Spread::all)
                .flatMapToDouble(
                        all -> DoubleStream.of(all.real(), all.imaginary()).limit(parts))
                .toArray();
    }

    /** Returns the blocks that have a missing cell. */
    public Holes holes() {
        return new Holes(patches.stream()
                .map(patch -> List.of(patch.row(), patch.column()))
                .collect(Collectors.toSet()));
    }

    public List<MaskPatch> patches() {
        return patches;
    }
}
