package dev.starq.spark;

import dev.starq.Block;
import dev.starq.ElementType;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Fold;
import dev.starq.io.internal.block.Recycler;
import dev.starq.io.internal.block.Tiling;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The blocks of tubes of a tensor, as an executor gets them. One task takes a run of blocks. */
record Tubes(Tiling tiling, boolean complex, int slices, Source source) implements Serializable {

    interface Source extends BlockSource, Serializable {}

    ElementType type() {
        return complex ? ElementType.COMPLEX128 : ElementType.FLOAT64;
    }

    int runs() {
        return Math.ceilDiv(tiling.count(), Fold.blocksPerRun(tiling.count()));
    }

    /** The numbers of the blocks in a run. */
    Stream<Integer> run(int index) {
        int length = Fold.blocksPerRun(tiling.count());
        return IntStream.range(index * length, Math.min(tiling.count(), (index + 1) * length))
                .boxed();
    }

    /** Ends the life of the block before. */
    Block load(int index, Recycler scratch) {
        Block block = tiling.block(index, type(), slices, scratch.reset());
        try {
            source.fill(block);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return block;
    }
}
