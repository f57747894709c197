package dev.starq.io.internal.archive;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.io.Decompression;
import dev.starq.io.FormatException;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.lang.foreign.Arena;

/** Some frontal slices of an archive as an array, from which any block of tubes can be had, here or in another JVM. */
public final class Restoration implements BlockSource, Serializable {

    private static final long serialVersionUID = 1;

    private final Description description;
    private final int axis;
    private final Frame frame;
    private final int first;
    private final int slices;
    private final Approximation approximation;
    private final MissingCells missing;

    /** Some slices of a folded array come as three axes. The decoded factors live in the arena. */
    public Restoration(Archive archive, Decompression what, Arena arena) throws FormatException {
        frame = archive.factors().frame();
        first = what.from();
        int end = what.to().orElse(frame.n3());
        if (first < 0 || end <= first || end > frame.n3()) {
            throw new IllegalArgumentException(
                    "the slices must lie within 0:" + frame.n3() + " and not be empty, but are " + first + ":" + end);
        }
        slices = end - first;
        Description source = archive.description();
        if (slices == frame.n3() || source.shape().size(archive.axis()) == frame.n3()) {
            description = slices == frame.n3() ? source : source.cut(archive.axis(), first, end);
            axis = archive.axis();
        } else {
            description = new Description(source.name(), Shape.of(frame.n1(), frame.n2(), slices), source.type());
            axis = Grid.DEFAULT_AXIS;
        }
        Limits.requireHeap("a column of the factors", 16.0 * Math.max(frame.n1(), frame.n2()));
        approximation = new Approximation(archive.factors(), arena);
        missing = archive.missing();
    }

    public Description description() {
        return description;
    }

    public int axis() {
        return axis;
    }

    public ElementType type() {
        return description.type().inMemory();
    }

    public int slices() {
        return slices;
    }

    /** The most slices that a block has on its way: those asked for, or the p transformed ones. */
    public int depth() {
        return Math.max(slices, frame.p());
    }

    /** Roughly the arithmetic of restoring all blocks. */
    public double flops() {
        return 2.0 * frame.n1() * frame.n2() * approximation.multiplyAddsPerTube(slices);
    }

    public Tiling tiling(boolean byRows) {
        return Tiling.of(frame.n1(), frame.n2(), depth(), byRows);
    }

    @Override
    public void fill(Block block) {
        approximation.fill(block, first, block.tensor());
        missing.restore(block, first, frame);
    }
}
