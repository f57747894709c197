package dev.starq.io.internal.block;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE;

import dev.starq.Block;
import dev.starq.Tensor;
import dev.starq.codec.Tile;
import java.io.Serializable;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Hands tiles from one task to the next. New ones would outlive the young generation, and be copied by the collector. */
public final class TilePool implements Serializable {
    private static final long serialVersionUID = 1;

    private transient @Nullable ArrayDeque<Tile> idle;

    /** Returns a tile that may hold anything. */
    public Tile take(int rows, int columns, int slices) {
        return reused(rows, columns).orElseGet(() -> Tile.zeros(rows, columns, slices));
    }

    /** Returns a copy of a block of doubles without gaps. One that lies by rows gives a transposed tile. */
    public Tile copyOf(Block block) {
        Tensor a = Tiling.inMemoryOrder(block, block.tensor());
        Tile tile = take(a.rows(), a.columns(), a.slices());
        for (int k = 0; k < tile.planes().length; k++) {
            MemorySegment.copy(
                    Tiling.bytes(block),
                    JAVA_DOUBLE,
                    (long) Double.BYTES * k * tile.area(),
                    tile.planes()[k],
                    0,
                    tile.area());
        }
        return tile;
    }

    /** Overwrites one slice of such a block. */
    public static void write(double[] plane, Tensor block, int slice) {
        MemorySegment.copy(
                plane, 0, block.segment(), JAVA_DOUBLE, (long) Double.BYTES * slice * plane.length, plane.length);
    }

    public synchronized void give(Tile tile) {
        idle = idle == null ? new ArrayDeque<>() : idle;
        idle.add(tile);
    }

    /** Returns an idle tile of a size. One of another size is dropped, so that there are never more tiles than were in use at once. */
    private synchronized Optional<Tile> reused(int rows, int columns) {
        return Optional.ofNullable(idle == null ? null : idle.pollLast())
                .filter(tile -> tile.rows() == rows && tile.columns() == columns);
    }
}
