package dev.starq.io.internal.restore;

import dev.starq.Block;
import dev.starq.Tensor;
import java.io.Serializable;

/** The values of an archive, from which any block of its tiling can be had, here or in another JVM. */
sealed interface Values extends Serializable permits Approximation, TileValues {
    /** Overwrites {@code out}, which lies where a block does, with the slices from {@code first} on. */
    void fill(Block block, int first, Tensor out);

    /** Returns the most slices that one block needs in memory at a time, if so many are asked for. */
    int depth(int slices);

    /** Returns roughly the work that the kernels do for a tube of so many slices. */
    double multiplyAddsPerTube(int slices);
}
