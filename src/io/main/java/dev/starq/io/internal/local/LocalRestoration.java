package dev.starq.io.internal.local;

import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.Claims;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Decompression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Folding;
import dev.starq.io.internal.output.AtomicFile;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.internal.restore.Restoration;
import dev.starq.io.internal.restore.SvdReader;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Reads an archive on this machine, and restores it into a file or into memory. */
public record LocalRestoration(Resources resources) {

    public Written decompress(Path archive, Path output, Decompression what) throws IOException {
        OutputFile file = OutputFile.of(output);
        AtomicFile.refuseOverwriting(List.of(archive), file.files());
        try (Arena arena = forFactors().arena()) {
            Restoration array = Restoration.of(
                    Archive.read(archive, arena),
                    what,
                    Pass.silent(resources.threads(), resources.execution())::loop,
                    arena);
            Description source = array.description();
            NumberType type = array.type(what.dtype(), file.packs());
            if (!file.isRaw()) {
                return new Written(
                        source.shape().sizes(),
                        array.warnings(),
                        file.write(
                                source,
                                array.modes(),
                                type,
                                () -> new Dataset(source, array.modes(), whole(array, arena))));
            }
            Description written = file.describe(source, type);
            Folding folding = new Folding(source.shape(), array.modes());
            return new Written(
                    source.shape().sizes(),
                    array.warnings(),
                    file.writeRaw(
                            written,
                            (raw, out) -> restore(
                                    array,
                                    written,
                                    folding.isByRows(raw.raster()),
                                    resources.threads(),
                                    block -> raw.write(folding.origin(block), folding.box(block), out))));
        }
    }

    public Tensor read(Path archive, Decompression what, SegmentAllocator allocator) throws IOException {
        try (Arena arena = forFactors().arena()) {
            return whole(
                    Restoration.of(
                            Archive.read(archive, arena),
                            what,
                            Pass.silent(resources.threads(), resources.execution())::loop,
                            arena),
                    allocator);
        }
    }

    public TensorSvd open(Path archive, SegmentAllocator allocator) throws IOException {
        try (Arena arena = forFactors().arena()) {
            return SvdReader.read(Archive.read(archive, arena), allocator, resources.execution(), arena);
        }
    }

    public ArchiveInfo describe(Path archive) throws IOException {
        try (Arena arena = forFactors().arena()) {
            return new Report(Archive.read(archive, arena), Files.size(archive), List.of());
        }
    }

    private Store forFactors() {
        return new Store(MemoryPlan.roomForFactors(resources.budget()), resources.spillFolder());
    }

    private Tensor whole(Restoration array, SegmentAllocator allocator) throws IOException {
        Description source = array.description();
        Claims.require(
                "the restored tensor",
                (double) source.shape().count() * array.type().bytes());
        Tensor whole = Grid.allocate(allocator, array.type(), source.shape(), array.modes());
        restore(
                array,
                source.writtenAs(NumberType.of(array.type()), false),
                false,
                resources.threadsReaching(whole),
                block -> BlockSource.under(block, whole).copyFrom(block.tensor()));
        return whole;
    }

    private void restore(
            Restoration array, Description written, boolean byRows, int threads, LocalTensor.Action action) {
        WorkEstimate.announceRestoration(array, threads);
        MemoryPlan plan = array.tiles().isPresent()
                ? TilePlan.forRestoration(
                        array.tiles().get(),
                        array.tiling(byRows),
                        array.depth(),
                        array.slices(),
                        resources.budget(),
                        threads)
                : MemoryPlan.forRestoration(array.tiling(byRows), array.depth(), resources.budget(), threads);
        new LocalTensor(
                        block -> array.fill(block, written),
                        array.type(),
                        array.slices(),
                        plan,
                        new Store(0, resources.spillFolder()),
                        resources.execution())
                .forEach("restoring", block -> action.accept(array.window().cropped(block)));
    }
}
