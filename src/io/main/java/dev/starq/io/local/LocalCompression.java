package dev.starq.io.local;

import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Compressor;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.array.AtomicFile;
import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import dev.starq.io.internal.array.NumberType;
import dev.starq.io.internal.array.Shape;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.RawLayout;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.format.InputFile;
import dev.starq.io.internal.format.RawInput;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Sets up the compressor for a file or a tensor on this machine. */
record LocalCompression(Resources resources) {

    ArchiveInfo compress(Path input, Path output, Compression how) throws IOException {
        InputFile file = InputFile.open(input);
        AtomicFile.refuseOverwriting(file.files(), List.of(output));
        AtomicFile.check(output);
        String variable = how.variable().orElse(null);
        Description description = file.select(variable);
        Compressor.check(description, how);
        WorkEstimate.announceCompression(
                Grid.folded(description.shape(), how.axis()), description.type().isComplex(), how, resources.threads());
        Optional<RawInput> raw = file.raw().filter(array -> !array.zipped());
        if (raw.isPresent()) {
            RawLayout layout =
                    new RawLayout(raw.get().raster(), how.axis(), raw.get().offset());
            MemoryPlan plan = plan(description, how, layout.isByRows(), resources.threads());
            try (FileChannel data =
                    FileChannel.open(input.resolveSibling(raw.get().data()))) {
                BlockSource source = block -> layout.read(block, Channel.reader(data));
                return compress(
                        source, description, how, plan, new Store(plan.room(), resources.spillFolder()), output);
            }
        }
        // The other formats can only be read from end to end, so they are decoded once: into a spill file if need be.
        MemoryPlan plan = plan(description, how, false, resources.threads());
        Store store = new Store(plan.room(), resources.spillFolder());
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
        WorkEstimate.announceCompression(
                Grid.folded(description.shape(), how.axis()), description.type().isComplex(), how, resources.threads());
        int[] order = Grid.foldingOrder(shape, how.axis());
        Mode[] modes = Mode.values();
        Tensor view = a.permute(modes[order[0]], modes[order[1]], modes[order[2]]);

        boolean byRows = Math.abs(view.stride(Mode.ONE)) > Math.abs(view.stride(Mode.TWO));
        MemoryPlan plan = plan(description, how, byRows, resources.threadsReaching(a));
        return compress(
                BlockSource.of(view), description, how, plan, new Store(plan.room(), resources.spillFolder()), output);
    }

    private MemoryPlan plan(Description description, Compression how, boolean byRows, int threads) {
        Shape folded = Grid.folded(description.shape(), how.axis());
        Tiling tiling = Tiling.of(folded.size(0), folded.size(1), folded.size(2), byRows);
        return MemoryPlan.forCompression(
                tiling, folded, how, description.type().isComplex(), resources.budget(), threads);
    }

    private ArchiveInfo compress(
            BlockSource source, Description description, Compression how, MemoryPlan plan, Store store, Path output)
            throws IOException {
        int n3 = Grid.folded(description.shape(), how.axis()).size(2);
        LocalTensor tensor =
                new LocalTensor(source, description.type().inMemory(), n3, plan, store, resources.progress());
        try (Arena arena = store.arena()) {
            Archive archive = Compressor.compress(tensor, description, how, arena, store::arena);
            AtomicFile.write(output, archive::write);
            return new Report(archive, Files.size(output));
        }
    }
}
