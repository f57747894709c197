package dev.starq.io.internal.local;

import dev.starq.Block;
import dev.starq.Execution;
import dev.starq.formats.OpenVariable;
import dev.starq.formats.description.Description;
import dev.starq.formats.storage.Boxes;
import dev.starq.formats.storage.Staging;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Folding;
import dev.starq.io.internal.block.Tiling;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.function.IntConsumer;

/** The values of an array in a local file, block by block. */
record FileBlocks(BlockSource source, Closeable owner) implements BlockSource, Closeable {

    /** The chunks that are decoded at once take up to so much heap, unless one alone needs more. */
    private static final long DECODING_BYTES = 128 << 20;

    /**
     * Opens a file for several passes. Its blocks stay in memory if they fit there beside so many more bytes, and are
     * otherwise read in each pass.
     */
    static FileBlocks keeping(
            OpenVariable input, int axis, Tiling tiling, long moreBytes, Store store, Execution execution)
            throws IOException {
        if (input.order().isEmpty()) {
            return open(input, axis, store, execution);
        }
        Description description = input.description();
        Boxes boxes = input.boxes(staging(store, execution));
        BlockSource stored = stored(boxes, new Folding(description.shape(), axis));
        if (!store.fits(KeptBlocks.bytes(description) + moreBytes)) {
            return new FileBlocks(stored.decoded(description), boxes);
        }
        KeptBlocks kept = new KeptBlocks(stored, tiling, description, store.reserve(KeptBlocks.bytes(description)));
        return new FileBlocks(kept.decoded(description), () -> {
            try (kept) {
                boxes.close();
            }
        });
    }

    private static BlockSource stored(Boxes boxes, Folding folding) {
        return block -> boxes.read(folding.origin(block), folding.box(block));
    }

    /** What is compressed, or can only be read from end to end, is decoded once: into a spill file if need be. */
    static FileBlocks open(OpenVariable input, int axis, Store store, Execution execution) throws IOException {
        if (input.order().isPresent()) {
            Boxes boxes = input.boxes(staging(store, execution));
            BlockSource stored = stored(boxes, new Folding(input.description().shape(), axis));
            return new FileBlocks(stored.decoded(input.description()), boxes);
        }
        Arena arena = store.arena();
        try {
            return new FileBlocks(BlockSource.of(input.read(axis, arena).tensor()), arena::close);
        } catch (IOException | RuntimeException | Error e) {
            arena.close();
            throw e;
        }
    }

    private static Staging staging(Store store, Execution execution) {
        return new Staging() {
            @Override
            public Room reserve(long bytes) throws IOException {
                return store.stage(bytes);
            }

            @Override
            public void forEach(int count, long bytesEach, IntConsumer task) {
                Pass.silent(Math.clamp(DECODING_BYTES / Math.max(1, bytesEach), 1, execution.threads()), execution)
                        .loop(count, task);
            }
        };
    }

    @Override
    public void fill(Block block) throws IOException {
        source.fill(block);
    }

    @Override
    public void close() throws IOException {
        owner.close();
    }
}
