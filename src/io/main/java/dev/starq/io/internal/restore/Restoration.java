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
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.Optional;

/** Some frontal slices of an archive as an array, from which any block of tubes can be had, here or in another JVM. */
public final class Restoration implements Serializable {

    private static final long serialVersionUID = 1;

    private final Description description;
    private final int axis;
    private final Shape sizes;
    private final int first;
    private final int slices;
    private final Values values;
    private final MissingCells missing;

    private Restoration(Archive archive, int first, int end, Values values) {
        sizes = archive.folded();
        this.first = first;
        slices = end - first;
        this.values = values;
        missing = archive.missing();
        Description source = archive.description();
        if (slices == sizes.size(2) || source.shape().size(archive.axis()) == sizes.size(2)) {
            description = slices == sizes.size(2) ? source : source.cut(archive.axis(), first, end);
            axis = archive.axis();
        } else {
            description = new Description(source.name(), Shape.of(sizes.size(0), sizes.size(1), slices), source.type())
                    .with(source.coding());
            axis = Grid.DEFAULT_AXIS;
        }
    }

    /** Some slices of a folded array come as three axes. The decoded factors live in the arena. */
    public static Restoration of(Archive archive, Decompression what, Arena arena) throws BadFileException {
        Shape sizes = archive.folded();
        int first = what.from(), end = what.to().orElse(sizes.size(2));
        if (first < 0 || end <= first || end > sizes.size(2)) {
            throw new IllegalArgumentException("the slices must lie within 0:" + sizes.size(2)
                    + " and not be empty, but are " + first + ":" + end);
        }
        return new Restoration(
                archive,
                first,
                end,
                switch (archive.body()) {
                    case StoredFactors factors -> {
                        MachineMemory.requireHeap(
                                "a column of the factors", 16.0 * Math.max(sizes.size(0), sizes.size(1)));
                        yield new Approximation(factors, archive.normalisation(), arena);
                    }
                    case StoredTiles tiles ->
                        new TileValues(tiles, sizes.size(2), archive.normalisation(), new TilePool());
                });
    }

    /** The numbers that a choice means here. It is refused if they would break a bound on the cells. */
    public NumberType type(Decompression.Dtype dtype, boolean packs) {
        if (dtype == Decompression.Dtype.FLOAT32
                && tiles().filter(tiles -> !tiles.holdsInSingle()).isPresent()) {
            throw new IllegalArgumentException(
                    "float32 is too coarse for the archive's bound on each cell; restore it as float64 or in the type of its source");
        }
        return type(dtype, description, packs);
    }

    /** Present under the wavelet codec, whose blocks must consist of its tiles. */
    public Optional<StoredTiles> tiles() {
        return values instanceof TileValues tiled ? Optional.of(tiled.stored()) : Optional.empty();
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

    /** The most slices that a block has on its way. */
    public int depth() {
        return values.depth(slices);
    }

    /** Roughly the arithmetic of restoring all blocks. */
    public double flops() {
        return 2.0 * sizes.size(0) * sizes.size(1) * values.multiplyAddsPerTube(slices);
    }

    public Tiling tiling(boolean byRows) {
        return tiles().map(tiles -> tiles.tiling().joined(byRows, 1))
                .orElseGet(() -> Tiling.of(sizes.size(0), sizes.size(1), depth(), byRows));
    }

    /** Overwrites a block with the numbers to store in an output. Missing cells are marked last, so no other can pass for one. */
    public void fill(Block block, Description written) {
        values.fill(block, first, block.tensor());
        Coding coding = written.coding();
        coding.encode(block.tensor(), Double.NaN, written.type());
        missing.restore(block, first, sizes, coding.forNan(written.type()), coding.nodata());
    }
}
