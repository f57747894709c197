package dev.starq.io.internal.restore;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.MachineMemory;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.ArchiveSizes;
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.lang.foreign.Arena;

/** Some frontal slices of an archive as an array, from which any block of tubes can be had, here or in another JVM. */
public final class Restoration implements Serializable {

    private static final long serialVersionUID = 1;

    private final Description description;
    private final int axis;
    private final ArchiveSizes sizes;
    private final int first;
    private final int slices;
    private final Approximation approximation;
    private final MissingCells missing;

    private Restoration(Archive archive, int first, int end, Approximation approximation) {
        sizes = archive.factors().sizes();
        this.first = first;
        slices = end - first;
        this.approximation = approximation;
        missing = archive.missing();
        Description source = archive.description();
        if (slices == sizes.n3() || source.shape().size(archive.axis()) == sizes.n3()) {
            description = slices == sizes.n3() ? source : source.cut(archive.axis(), first, end);
            axis = archive.axis();
        } else {
            description = new Description(source.name(), Shape.of(sizes.n1(), sizes.n2(), slices), source.type())
                    .with(source.coding());
            axis = Grid.DEFAULT_AXIS;
        }
    }

    /** Some slices of a folded array come as three axes. The decoded factors live in the arena. */
    public static Restoration of(Archive archive, Decompression what, Arena arena) throws BadFileException {
        ArchiveSizes sizes = archive.factors().sizes();
        int first = what.from(), end = what.to().orElse(sizes.n3());
        if (first < 0 || end <= first || end > sizes.n3()) {
            throw new IllegalArgumentException(
                    "the slices must lie within 0:" + sizes.n3() + " and not be empty, but are " + first + ":" + end);
        }
        MachineMemory.requireHeap("a column of the factors", 16.0 * Math.max(sizes.n1(), sizes.n2()));
        return new Restoration(
                archive, first, end, new Approximation(archive.factors(), archive.normalisation(), arena));
    }

    /**
     * The numbers that a choice means for a source.
     *
     * @param packs whether the output's format can say that numbers are packed
     */
    public static NumberType type(Decompression.Dtype dtype, Description source, boolean packs) {
        if (dtype == Decompression.Dtype.SOURCE
                || (dtype == Decompression.Dtype.AUTO
                        && packs
                        && source.coding().isPacked())) {
            return source.type();
        }
        NumberType floats = dtype == Decompression.Dtype.FLOAT32 ? NumberType.FLOAT32 : NumberType.FLOAT64;
        return source.type().isComplex() ? floats.complex() : floats;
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

    /** The most slices that a block has on its way: those asked for, the p transformed ones, or all of them between two axes. */
    public int depth() {
        return Math.max(sizes.axes().size() > 1 ? 2 * sizes.n3() : slices, sizes.p());
    }

    /** Roughly the arithmetic of restoring all blocks. */
    public double flops() {
        return 2.0 * sizes.n1() * sizes.n2() * approximation.multiplyAddsPerTube(slices);
    }

    public Tiling tiling(boolean byRows) {
        return Tiling.of(sizes.n1(), sizes.n2(), depth(), byRows);
    }

    /** Overwrites a block with the numbers to store in an output. Missing cells are marked last, so no other can pass for one. */
    public void fill(Block block, Description written) {
        approximation.fill(block, first, block.tensor());
        Coding coding = written.coding();
        coding.encode(block.tensor(), Double.NaN, written.type());
        missing.restore(block, first, sizes, coding.forNan(written.type()), coding.nodata());
    }
}
