package dev.starq.io.internal.compress;

import dev.starq.Block;
import dev.starq.codec.Gaps;
import dev.starq.codec.Tile;
import dev.starq.io.internal.block.ChangedTensor;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Holes;
import dev.starq.io.internal.cells.Units;
import java.util.Arrays;

/**
 * Gets what the wavelet codec needs out of a block of the source. As a change, it turns the block into the numbers to code.
 *
 * @param preparation normalises and fills
 * @param packed whether the units lead to whole numbers
 */
@SuppressWarnings("serial") // It travels only within this job.
record TileReader(
        double marker, Holes holes, ChangedTensor.Change preparation, Units units, boolean packed, TilePool pool)
        implements ChangedTensor.Change {
    /** Returns the values, with NaN in each missing cell. */
    Tile source(Block block) {
        Tile tile = pool.copyOf(block);
        if (holes.areIn(block)) {
            for (double[] plane : tile.planes()) {
                Arrays.setAll(plane, at -> plane[at] == marker ? Double.NaN : plane[at]);
            }
        }
        return tile;
    }

    /** Returns the numbers to code. It uses up the block. */
    Tile filled(Block block, Tile source) {
        prepare(block);
        Tile tile = pool.copyOf(block);
        if (holes.areIn(block)) {
            Gaps.smooth(tile, source);
        }
        return tile;
    }

    /** Returns the numbers to code, with NaN in each missing cell, for an array that is not normalised. */
    Tile exact(Tile source) {
        Tile tile = units.equals(Units.SAME) ? source : source.copy();
        for (double[] plane : tile.planes()) {
            units.apply(plane, packed);
        }
        return tile;
    }

    @Override
    public void apply(Block block) {
        if (!holes.areIn(block)) {
            prepare(block);
            return;
        }
        Tile source = source(block), tile = filled(block, source);
        for (int k = 0; k < tile.planes().length; k++) {
            TilePool.write(tile.planes()[k], block.tensor(), k);
        }
        pool.give(source);
        pool.give(tile);
    }

    private void prepare(Block block) {
        preparation.apply(block);
        for (int k = 0; !units.equals(Units.SAME) && k < block.tensor().slices(); k++) {
            double[] plane =
                    Tiling.inMemoryOrder(block, block.tensor()).slice(k).toDoubleArray();
            units.apply(plane, packed);
            TilePool.write(plane, block.tensor(), k);
        }
    }
}
