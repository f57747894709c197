package dev.starq.io.internal.restore;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.codec.DamagedStreamException;
import dev.starq.codec.Loop;
import dev.starq.codec.Tile;
import dev.starq.codec.TileCoder;
import dev.starq.formats.file.BadFileException;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.cells.Normalisation;
import java.io.UncheckedIOException;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Decodes the tiles that a block covers. The loop shares out the work if there is only one tile. */
@SuppressWarnings("serial") // A cluster gives a loop that can travel.
record TileValues(StoredTiles stored, int n3, @Nullable Normalisation normalisation, TilePool pool, Loop loop)
        implements Values {
    @Override
    public void fill(Block block, int first, Tensor out) {
        int height = stored.tiling().side(Mode.ONE), width = stored.tiling().side(Mode.TWO);
        for (int column = 0; column < out.columns(); column += width) {
            for (int row = 0; row < out.rows(); row += height) {
                Tile tile = decode(
                        block.origin(Mode.ONE) + row,
                        block.origin(Mode.TWO) + column,
                        Math.min(height, out.rows() - row),
                        Math.min(width, out.columns() - column));
                for (int k = 0; k < out.slices(); k++) {
                    StoredTiles.restore(tile.planes()[first + k], first + k, stored.units(), normalisation);
                    place(
                            tile,
                            first + k,
                            out,
                            row * out.stride(Mode.ONE) + column * out.stride(Mode.TWO) + k * out.stride(Mode.THREE));
                }
                pool.give(tile);
            }
        }
    }

    private Tile decode(int row, int column, int rows, int columns) {
        int index = stored.tiling().indexAt(row, column);
        Tile tile = stored.tiling().byRows() ? pool.take(columns, rows, n3) : pool.take(rows, columns, n3);
        try {
            new TileCoder(stored.scheme(), stored.tiling().count() == 1 ? loop : Loop.SERIAL)
                    .decode(stored.tiles().get(index).memory().toArray(JAVA_BYTE), tile);
            return tile;
        } catch (DamagedStreamException e) {
            throw new UncheckedIOException(
                    new BadFileException("tile " + index + " of the archive is damaged: " + e.getMessage(), e));
        }
    }

    /** Copies a plane into a block from an element on, along the block's runs. The plane is in the cache, so it is the one to cross. */
    private void place(Tile tile, int slice, Tensor out, long start) {
        long down = out.stride(stored.tiling().byRows() ? Mode.TWO : Mode.ONE),
                across = out.stride(stored.tiling().byRows() ? Mode.ONE : Mode.TWO);
        double[] plane = tile.planes()[slice], line = new double[tile.columns()];
        for (int j = 0; down == 1 && j < tile.columns(); j++) {
            MemorySegment.copy(
                    plane,
                    j * tile.rows(),
                    out.segment(),
                    JAVA_DOUBLE,
                    Double.BYTES * (start + j * across),
                    tile.rows());
        }
        for (int i = 0; down != 1 && i < tile.rows(); i++) {
            for (int j = 0; j < line.length; j++) {
                line[j] = plane[i + j * tile.rows()];
            }
            MemorySegment.copy(line, 0, out.segment(), JAVA_DOUBLE, Double.BYTES * (start + i * down), line.length);
        }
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
