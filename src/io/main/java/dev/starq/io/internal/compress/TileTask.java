package dev.starq.io.internal.compress;

import dev.starq.Block;
import dev.starq.PartitionedTensor;
import dev.starq.codec.Loop;
import dev.starq.codec.Scheme;
import dev.starq.codec.Tile;
import dev.starq.codec.TileCoder;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Residual;
import java.io.Serializable;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Codes one tile, and measures what its bytes decode to.
 *
 * @param coarsening the factor on the scheme's step
 * @param loop shares out the work within the tile
 * @param bound null if only the norm of the error matters
 */
@SuppressWarnings("serial") // A cluster gives a loop that can travel.
record TileTask(
        Scheme scheme,
        float coarsening,
        Tiling tiling,
        Loop loop,
        TileReader reader,
        @Nullable Normalisation normalisation,
        @Nullable CellBound bound)
        implements PartitionedTensor.Task<TileTask.Outcome> {

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Outcome(int index, byte[] bytes, ErrorMeter.Distance distance) implements Serializable {}

    @Override
    public Outcome run(Block block) {
        Tile source = reader.source(block), tile = reader.filled(block, source);
        CellBound limit = bound;
        byte[] bytes = new TileCoder(scheme, loop)
                .encode(
                        limit == null ? source : reader.exact(source),
                        tile,
                        coarsening,
                        decoded -> limit == null ? new BitSet() : limit.broken(source, decoded, reader.units()));
        double[] norms = new double[source.planes().length];
        double largest = 0;
        for (int k = 0; k < norms.length; k++) {
            double[] plane = tile.planes()[k];
            StoredTiles.restore(plane, k, reader.units(), normalisation);
            Residual residual = Residual.of(source.planes()[k], plane, 1);
            norms[k] = residual.norm();
            largest = Math.max(largest, residual.largest());
        }
        reader.pool().give(source);
        reader.pool().give(tile);
        return new Outcome(tiling.indexOf(block), bytes, new ErrorMeter.Distance(norms, largest));
    }
}
