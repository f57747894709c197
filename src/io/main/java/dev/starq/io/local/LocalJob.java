package dev.starq.io.local;

import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Compressor;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.archive.Restoration;
import dev.starq.io.internal.array.AtomicFile;
import dev.starq.io.internal.array.Dataset;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.Limits;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.RawLayout;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.format.InputFile;
import dev.starq.io.internal.format.OutputFile;
import dev.starq.io.internal.format.RawInput;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** One call of {@link LocalArchives}, with its memory settled. Failures of files inside a pass are unchecked. */
record LocalJob(Execution execution, Budget budget, Path spillFolder) {

    ArchiveInfo compress(Path input, Path output, Compression how) throws IOException {
        InputFile file = InputFile.open(input);
        AtomicFile.refuseOverwriting(file.files(), List.of(output));
        AtomicFile.check(output);
        String variable = how.variable().orElse(null);
        Description description = file.select(variable);
        Compressor.check(description, how);
        Optional<RawInput> raw = file.raw().filter(array -> !array.zipped());
        if (raw.isPresent()) {
            RawLayout layout =
                    new RawLayout(raw.get().raster(), how.axis(), raw.get().offset());
            MemoryPlan plan = plan(description, how, layout.isByRows(), execution.threads());
            try (FileChannel data =
                    FileChannel.open(input.resolveSibling(raw.get().data()))) {
                BlockSource source = block -> layout.read(block, Channel.reader(data));
                return compress(source, description, how, plan, new Store(plan.room(), spillFolder), output);
            }
        }
        // The other formats can only be read from end to end, so they are decoded once: into a spill file if need be.
        MemoryPlan plan = plan(description, how, false, execution.threads());
        Store store = new Store(plan.room(), spillFolder);
        try (Arena arena = store.arena()) {
            Tensor whole = file.read(variable, how.axis(), arena).tensor();
            return compress(BlockSource.of(whole), description, how, plan, store, output);
        }
    }

    ArchiveInfo compress(Tensor a, Path output, Compression how) throws IOException {
        AtomicFile.check(output);
        Shape shape = Shape.of(a.rows(), a.columns(), a.slices());
        Description description = new Description(how.variable().orElse(""), shape, NumberType.of(a.type()));
        Compressor.check(description, how);
        int[] order = Grid.foldingOrder(shape, how.axis());
        Mode[] modes = Mode.values();
        Tensor view = a.permute(modes[order[0]], modes[order[1]], modes[order[2]]);

        boolean byRows = Math.abs(view.stride(Mode.ONE)) > Math.abs(view.stride(Mode.TWO));
        MemoryPlan plan = plan(description, how, byRows, threadsReaching(a));
        return compress(BlockSource.of(view), description, how, plan, new Store(plan.room(), spillFolder), output);
    }

    private MemoryPlan plan(Description description, Compression how, boolean byRows, int threads) {
        Shape folded = Grid.folded(description.shape(), how.axis());
        Tiling tiling = Tiling.of(folded.size(0), folded.size(1), folded.size(2), byRows);
        return MemoryPlan.forCompression(tiling, folded, how, description.type().isComplex(), budget, threads);
    }

    private ArchiveInfo compress(
            BlockSource source, Description description, Compression how, MemoryPlan plan, Store store, Path output)
            throws IOException {
        int n3 = Grid.folded(description.shape(), how.axis()).size(2);
        LocalTensor tensor =
                new LocalTensor(source, description.type().inMemory(), n3, plan, store, execution.progress());
        try (Arena arena = store.arena()) {
            Archive archive = Compressor.compress(tensor, description, how, arena, store::arena);
            AtomicFile.write(output, archive::write);
            return new Report(archive, Files.size(output));
        }
    }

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
                            execution.threads(),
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
        return new Store(MemoryPlan.roomForFactors(budget), spillFolder);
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
                threadsReaching(whole),
                block -> BlockSource.under(block, whole).copyFrom(block.tensor()));
        return whole;
    }

    private void restore(Restoration array, boolean byRows, int threads, LocalTensor.Action action) {
        MemoryPlan plan = MemoryPlan.forRestoration(array.tiling(byRows), array.depth(), budget, threads);
        new LocalTensor(array, array.type(), array.slices(), plan, new Store(0, spillFolder), execution.progress())
                .forEach("restoring", action);
    }

    /** Memory of a confined arena keeps the work on the calling thread. */
    private int threadsReaching(Tensor a) {
        return a.segment().isAccessibleBy(Thread.ofPlatform().unstarted(() -> {})) ? execution.threads() : 1;
    }

    /** A small archive can claim an array that would fill any disk. */
    private static void requireSpace(Path output, long bytes) throws IOException {
        long free = output.toAbsolutePath().resolveSibling("").toFile().getUsableSpace();
        if (free > 0 && bytes > free) {
            throw new IOException("it needs " + bytes + " bytes, but the disk has " + free + " free");
        }
    }
}
