package dev.starq.io.internal.compress;

import dev.starq.Block;
import dev.starq.PartitionedTensor;
import dev.starq.codec.Scheme;
import dev.starq.codec.Tile;
import dev.starq.codec.TileCoder;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Spread;
import java.io.Serializable;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Codes one tile, and measures what its bytes decode to.
 *
 * @param coarsening the factor on the scheme's step
 * @param bound null if only the norm of the error matters
 */
record TileTask(
        Scheme scheme,
        float coarsening,
        Tiling tiling,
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
        byte[] bytes = new TileCoder(scheme)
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
            double most = subtract(source.planes()[k], plane);
            norms[k] = norm(plane, most);
            largest = Math.max(largest, most);
        }
        reader.pool().give(source);
        reader.pool().give(tile);
        return new Outcome(tiling.indexOf(block), bytes, new ErrorMeter.Distance(norms, largest, new Spread[0]));
    }

    /** Leaves the errors in {@code plane}, with 0 for a missing cell, and returns the largest. */
    private static double subtract(double[] source, double[] plane) {
        double largest = 0;
        for (int at = 0; at < plane.length; at++) {
            double error = Double.isNaN(source[at]) ? 0 : Math.abs(plane[at] - source[at]);
            plane[at] = error;
            largest = error > largest ? error : largest;
        }
        return largest;
    }

    private static double norm(double[] errors, double largest) {
        double unit = Math.max(Double.MIN_NORMAL, largest), inverse = 1 / unit, sum = 0;
        for (double error : errors) {
            sum += error * inverse * (error * inverse);
        }
        return unit * Math.sqrt(sum);
    }
}
