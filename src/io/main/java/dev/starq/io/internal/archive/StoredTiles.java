package dev.starq.io.internal.archive;

import dev.starq.codec.Scheme;
import dev.starq.io.internal.block.SerialMemory;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.cells.Normalisation;
import dev.starq.io.internal.cells.Units;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The tiles of the wavelet codec, in the order of their tiling, and what they have in common.
 *
 * @param transform the name of the transform along the tubes
 * @param holdsInSingle false if rounding to float32 may break a bound on the cells
 */
public record StoredTiles(
        Scheme scheme, String transform, Units units, boolean holdsInSingle, Tiling tiling, List<SerialMemory> tiles)
        implements Body, Serializable {

    /** The most cells in a tile, unless one tube has more. A larger tile compresses a little better, and takes more memory. */
    public static final int MAX_CELLS = 3 << 20;

    /** Beyond this, the planes of a tile would leave the cache, and a flat tensor would have too few tiles to share out. */
    public static final int MAX_TUBES = 1 << 18;

    /** Building the transform takes the square of its directions. */
    public static final int MAX_DIRECTIONS = 1024;

    public static int maxTubes(int n3) {
        return Math.clamp(MAX_CELLS / n3, 1, MAX_TUBES);
    }

    /** Turns a decoded plane into values. */
    public static void restore(double[] plane, int slice, Units units, @Nullable Normalisation normalisation) {
        units.undo(plane);
        if (normalisation != null) {
            normalisation.undo(plane, slice);
        }
    }
}
