package dev.starq.io.local;

import dev.starq.Tensor;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.archive.Restoration;
import dev.starq.io.internal.array.AtomicFile;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.RawLayout;
import dev.starq.io.internal.format.OutputFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads an archive on this machine, and restores it into a file or into memory. */
record LocalRestoration(Resources resources) {

    List<Integer> decompress(Path archive, Path output, Decompression what) throws IOException {
        OutputFile file = OutputFile.of(output);
        AtomicFile.refuseOverwriting(List.of(archive), file.files());
        Store store = forFactors();
        try (Arena arena = store.arena()) {
            Restoration array = new Restoration(Archive.read(archive, arena), what, arena);
            NumberType type = array.description().type().written(what.dtype());
            if (file.isRaw()) {
                file.writeRaw(array.description(), type, (data, raster, offset) -> {
                    requireSpace(output, raster.bytes());
                    RawLayout layout = new RawLayout(raster, array.axis(), offset);
                    restore(
                            array,
                            layout.isByRows(),
                            resources.threads(),
                            block -> layout.write(block, Channel.writer(data)));
                });
            } else {
                file.write(new Dataset(array.description(), array.axis(), whole(array, arena)), type);
            }
            return array.description().shape().sizes();
        }
    }

    Tensor read(Path archive, Decompression what, SegmentAllocator allocator) throws IOException {
        try (Arena arena = forFactors().arena()) {
            return whole(new Restoration(Archive.read(archive, arena), what, arena), allocator);
        }
    }

    ArchiveInfo describe(Path archive) throws IOException {
        try (Arena arena = forFactors().arena()) {
            return new Report(Archive.read(archive, arena), Files.size(archive));
        }
    }

    private Store forFactors() {
        return new Store(MemoryPlan.roomForFactors(resources.budget()), resources.spillFolder());
    }

    private Tensor whole(Restoration array, SegmentAllocator allocator) throws IOException {
        Limits.requireMemory(
                "the restored tensor",
                (double) array.description().shape().count() * array.type().bytes());
        Tensor whole =
                Grid.allocate(allocator, array.type(), array.description().shape(), array.axis());

        restore(
                array,
                false,
                resources.threadsReaching(whole),
                block -> BlockSource.under(block, whole).copyFrom(block.tensor()));
        return whole;
    }

    private void restore(Restoration array, boolean byRows, int threads, LocalTensor.Action action) {
        WorkEstimate.announceRestoration(array, threads);
        MemoryPlan plan = MemoryPlan.forRestoration(array.tiling(byRows), array.depth(), resources.budget(), threads);
        new LocalTensor(
                        array,
                        array.type(),
                        array.slices(),
                        plan,
                        new Store(0, resources.spillFolder()),
                        resources.progress())
                .forEach("restoring", action);
    }

    /** A small archive can claim an array that would fill any disk. */
    private static void requireSpace(Path output, long bytes) throws IOException {
        long free = output.toAbsolutePath().resolveSibling("").toFile().getUsableSpace();
        if (free > 0 && bytes > free) {
            throw new IOException("it needs " + bytes + " bytes, but the disk has " + free + " free");
        }
    }
}
