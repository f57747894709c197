package dev.starq.io.internal.block;

import dev.starq.Block;
import dev.starq.Mode;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import java.io.Serializable;

/** Where the blocks of a tensor lie in the array that it {@linkplain Grid folds}. */
public record Folding(Shape shape, ModeOrder modes) implements Serializable {
    public Folding(Shape shape, int axis) {
        this(shape, ModeOrder.of(shape, axis));
    }

    /** Returns whether a file's tubes lie closer together along its rows than along its columns. */
    public boolean isByRows(Raster file) {
        return file.stride(modes.row()) > file.stride(modes.column());
    }

    /** Returns the index in the array at which a block of tubes starts. */
    public int[] origin(Block block) {
        int[] axes = modes.axes(shape), origin = new int[axes.length];
        origin[axes[0]] = block.origin(Mode.ONE);
        origin[axes[1]] = block.origin(Mode.TWO);
        return origin;
    }

    /** Returns a block of tubes as a box of the array. */
    public Grid box(Block block) {
        return Grid.unfolding(
                block.tensor(),
                shape.with(modes.row(), block.tensor().rows())
                        .with(modes.column(), block.tensor().columns()),
                modes);
    }
}
