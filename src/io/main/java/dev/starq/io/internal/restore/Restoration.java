package dev.starq.io.internal.restore;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.codec.Loop;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.description.Meaning;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.MissingCells;
import dev.starq.io.internal.archive.StoredFactors;
import dev.starq.io.internal.archive.StoredTiles;
import dev.starq.io.internal.block.TilePool;
import dev.starq.io.internal.block.Tiling;
import java.io.Serializable;
import java.lang.foreign.Arena;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;

/** A window of some frontal slices of an archive as an array, from which any block of tubes can be had, here or in another JVM. */
public final class Restoration implements Serializable {

    private static final long serialVersionUID = 1;

    private final Description description;
    private final ModeOrder modes;
    private final EnumSet<Meaning> meanings;
    private final Shape sizes;
    private final Window window;
    private final int first;
    private final int slices;
    private final Values values;
    private final MissingCells missing;

    private Restoration(Archive archive, Window window, Window.Range range, Values values) {
        sizes = archive.folded();
        this.window = window;
        first = range.from();
        slices = range.to() - first;
        this.values = values;
        missing = archive.missing();
        Description source = archive.description();
        int axis = archive.modes().axis();
        meanings = Meaning.in(source.with(Coding.PLAIN));
        if (slices == sizes.size(2) || source.shape().size(axis) == sizes.size(2)) {
            modes = archive.modes();
            source = slices == sizes.size(2) ? source : source.cut(axis, first, range.to());
        } else {
            modes = ModeOrder.PLAIN;
            source = new Description(
                    source.name(),
                    Shape.of(sizes.size(0), sizes.size(1), slices),
                    source.type(),
                    source.coding(),
                    source.metadata().mapAlone(archive.modes(), source.shape()));
        }
        description = cut(cut(source, modes.row(), window.rows()), modes.column(), window.columns());
    }

    private static Description cut(Description source, int axis, Window.Range range) {
        return range.to() - range.from() == source.shape().size(axis)
                ? source
                : source.cut(axis, range.from(), range.to());
    }

    /** Some slices of a folded array come as three axes. The decoded factors live in the arena. */
    public static Restoration of(Archive archive, Decompression what, Loop loop, Arena arena) throws BadFileException {
        Shape sizes = archive.folded();
        Tiling tiles =
                archive.body() instanceof StoredTiles stored ? stored.tiling() : Tiling.ofRectangles(1, 1, false, 1, 1);
        Window window = new Window(
                Window.Range.of("rows", what.from(Mode.ONE), what.to(Mode.ONE), sizes.size(0), tiles.side(Mode.ONE)),
                Window.Range.of(
                        "columns", what.from(Mode.TWO), what.to(Mode.TWO), sizes.size(1), tiles.side(Mode.TWO)));
        boolean whole =
                window.rows().covered() == sizes.size(0) && window.columns().covered() == sizes.size(1);
        return new Restoration(
                archive,
                window,
                Window.Range.of("slices", what.from(), what.to(), sizes.size(2), 1),
                switch (archive.body()) {
                    case StoredFactors factors -> {
                        Claims.requireHeap("a column of the factors", 16.0 * Math.max(sizes.size(0), sizes.size(1)));
                        yield new Approximation(factors, archive.normalisation(), whole, arena);
                    }
                    case StoredTiles stored ->
                        new TileValues(stored, sizes.size(2), archive.normalisation(), new TilePool(), loop);
                });
    }

    public Window window() {
        return window;
    }

    /** Returns the numbers that a choice means here. It is refused if they would break a bound on the cells. */
    public NumberType type(Decompression.Dtype dtype, boolean packs) {
        if (dtype == Decompression.Dtype.FLOAT32
                && tiles().filter(tiles -> !tiles.holdsInSingle()).isPresent()) {
            throw new IllegalArgumentException(
                    "float32 is too coarse for the archive's bound on each cell; restore it as float64 or in the type of its source");
        }
        return type(dtype, description, packs);
    }

    /** Returns the tiles of the wavelet codec, of which its blocks must consist; empty for the svd codec. */
    public Optional<StoredTiles> tiles() {
        return values instanceof TileValues tiled ? Optional.of(tiled.stored()) : Optional.empty();
    }

    /**
     * Returns the numbers that a choice means for a source.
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

    public ModeOrder modes() {
        return modes;
    }

    /** Names what the archive says of its cells, but this part of it cannot. */
    public List<String> warnings() {
        return Meaning.lost("this part of the array", meanings, Meaning.in(description));
    }

    public ElementType type() {
        return description.type().inMemory();
    }

    public int slices() {
        return slices;
    }

    /** Returns the most slices that one block needs in memory at a time. */
    public int depth() {
        return values.depth(slices);
    }

    /** Returns roughly the arithmetic of restoring all blocks. */
    public double flops() {
        return 2.0 * window.rows().covered() * window.columns().covered() * values.multiplyAddsPerTube(slices);
    }

    /** Returns the blocks of the window's cover. */
    public Tiling tiling(boolean byRows) {
        int rows = window.rows().covered(), columns = window.columns().covered();
        return tiles().map(tiles -> tiles.tiling().over(rows, columns).joined(byRows, 1))
                .orElseGet(() -> Tiling.of(rows, columns, depth(), byRows));
    }

    /** Overwrites such a block with the numbers to store in an output. Missing cells are marked last, so no other can pass for one. */
    public void fill(Block covering, Description written) {
        Block block = window.placed(covering);
        values.fill(block, first, block.tensor());
        Coding coding = written.coding();
        coding.encode(block.tensor(), Double.NaN, written.type());
        missing.restore(block, first, sizes, coding.forNan(written.type()), coding.nodata());
    }
}
