package dev.starq.command.cluster;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.PartitionedTensor;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Fold;
import dev.starq.io.internal.block.Recycler;
import dev.starq.io.internal.block.Tiling;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The blocks of a tensor as a cluster gets them, where one task takes a run of blocks. Cut and merged this way, they round as
 * they do on one machine.
 */
public final class Tubes implements Serializable {

    /** How many results of runs {@link #mergeRuns} takes at a time. */
    public static final int FAN_IN = Fold.FAN_IN;

    private static final long serialVersionUID = 1;

    interface Source extends BlockSource, Serializable {}

    private final Tiling tiling;
    private final boolean complex;
    private final int slices;
    private final Source source;

    Tubes(Tiling tiling, boolean complex, int slices, Source source) {
        this.tiling = tiling;
        this.complex = complex;
        this.slices = slices;
        this.source = source;
    }

    /** Returns memory for one block after another. Each call of the result takes back what the last one handed out. */
    public static Supplier<SegmentAllocator> scratch(Arena arena) {
        return new Recycler(arena)::reset;
    }

    public ElementType type() {
        return complex ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }

    public int size(Mode mode) {
        return mode == Mode.THREE ? slices : tiling.size(mode);
    }

    public int runs() {
        return Math.ceilDiv(tiling.count(), Fold.blocksPerRun(tiling.count()));
    }

    /** Returns the numbers of the blocks in a run. */
    public Stream<Integer> run(int index) {
        int length = Fold.blocksPerRun(tiling.count());
        return IntStream.range(index * length, Math.min(tiling.count(), (index + 1) * length))
                .boxed();
    }

    public Block load(int index, SegmentAllocator scratch) {
        Block block = blank(index, type(), slices, scratch);
        try {
            source.fill(block);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return block;
    }

    /** Returns room for other tubes in the place of a block. Its segment holds slice after slice, each with its tubes in order. */
    public Block blank(int index, ElementType type, int count, SegmentAllocator scratch) {
        return tiling.block(index, type, count, scratch);
    }

    /** Returns room for whole slices, laid out the same way. */
    public Block blankSlices(int first, int count, ElementType type, SegmentAllocator scratch) {
        return tiling.slices(first, count, type, scratch);
    }

    /** Returns the number of the first tube of a block within a whole slice. */
    public long firstTube(int index) {
        return tiling.firstTube(index);
    }

    /** Returns how many of {@code count} transformed slices go into one block. */
    public int slicesPerBlock(int count) {
        return tiling.slicesPerBlock(count, slices);
    }

    /** Joins the results of the blocks of one run, or of all. */
    public <R extends Serializable> R mergeBlocks(Stream<R> results, PartitionedTensor.Merge<R> merge) {
        Fold<R> fold = Fold.ofBlocks(tiling.count(), merge);
        results.forEachOrdered(fold::add);
        return fold.result();
    }

    public static <R extends Serializable> R mergeRuns(Stream<R> results, PartitionedTensor.Merge<R> merge) {
        Fold<R> fold = Fold.ofRuns(merge);
        results.forEachOrdered(fold::add);
        return fold.result();
    }
}
