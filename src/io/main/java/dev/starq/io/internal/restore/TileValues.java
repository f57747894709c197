package dev.starq.io.internal.restore;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.codec.DamagedStreamException;
import dev.starq.codec.Tile;
import dev.starq.codec.TileCoder;
import dev.starq.formats.file.BadFileException;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.cells.Normalisation;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/** Decodes the tiles that a block covers. */
record TileValues(StoredTiles stored, int n3, @Nullable Normalisation normalisation, TilePool pool) implements Values {
    @Override
    public void fill(Block block, int first, Tensor out) {
        int height = stored.tiling().side(Mode.ONE), width = stored.tiling().side(Mode.TWO);
        for (int column = 0; column < out.columns(); column += width) {
            for (int row = 0; row < out.rows(); row += height) {
                Tensor part = out.range(Mode.ONE, row, Math.min(out.rows(), row + height))
                        .range(Mode.TWO, column, Math.min(out.columns(), column + width));
                decode(
                        stored.tiling().indexAt(block.origin(Mode.ONE) + row, block.origin(Mode.TWO) + column),
                        first,
                        stored.tiling().byRows() ? part.transposeSlices() : part);
            }
        }
    }

    private void decode(int index, int first, Tensor out) {
        Tile tile = pool.take(out.rows(), out.columns(), n3);
        try {
            new TileCoder(stored.scheme())
                    .decode(stored.tiles().get(index).memory().toArray(JAVA_BYTE), tile);
        } catch (DamagedStreamException e) {
            throw new UncheckedIOException(
                    new BadFileException("tile " + index + " of the archive is damaged: " + e.getMessage(), e));
        }
        for (int k = first; k < first + out.slices(); k++) {
            StoredTiles.restore(tile.planes()[k], k, stored.units(), normalisation);
            out.slice(k - first).copyFrom(tile.planes()[k]);
        }
        pool.give(tile);
    }

    @Override
    public int depth(int slices) {
        return n3;
    }

    @Override
    public double multiplyAddsPerTube(int slices) {
        return 0;
    }
}
