package dev.starq.io.internal.local;

import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.formats.OpenVariable;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Codec;
import dev.starq.io.Compression;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.archive.Report;
import dev.starq.io.internal.block.BlockSource;
import dev.starq.io.internal.block.Folding;
import dev.starq.io.internal.block.Tiling;
import dev.starq.io.internal.compress.Compressor;
import dev.starq.io.internal.compress.SvdWriter;
import dev.starq.io.internal.compress.WaveletCompressor;
import dev.starq.io.internal.output.AtomicFile;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Sets up the compressor for a file or a tensor on this machine. */
public record LocalCompression(Resources resources) {

    public ArchiveInfo compress(OpenVariable input, Path output, Compression how) throws IOException {
        AtomicFile.refuseOverwriting(input.files(), List.of(output));
        Description description = input.description();
        boolean byRows = input.order()
                .filter(new Folding(description.shape(), how.axis())::isByRows)
                .isPresent();
        AtomicFile.check(output, 0);
        MemoryPlan plan = plan(description, how, byRows, resources.threads());
        Store store = new Store(plan.room(), resources.spillFolder());
        long sliceBytes = WorkEstimate.sliceBytes(
                Grid.folded(description.shape(), how.axis()), description.type().isComplex(), how);
        try (FileBlocks source =
                FileBlocks.keeping(input, how.axis(), plan.tiling(), sliceBytes, store, resources.execution())) {
            return compress(source, description, input.variable().warnings(), how, plan, store, into(output));
        }
    }

    public ArchiveInfo compress(Tensor a, Path output, Compression how) throws IOException {
        AtomicFile.check(output, 0);
        return compress(a, into(output), how);
    }

    public ArchiveInfo save(TensorSvd svd, Path output) throws IOException {
        AtomicFile.check(output, 0);
        try (Arena arena = Arena.ofShared()) {
            Archive archive = SvdWriter.archive(svd, arena);
            return new Report(archive, into(output).write(archive::write), List.of());
        }
    }

    /** Counts the bytes of the archive instead of storing them. */
    public ArchiveInfo measure(Tensor a, Compression how) throws IOException {
        return compress(
                a,
                archive -> {
                    long[] bytes = {0};
                    archive.writeTo(new OutputStream() {
                        @Override
                        public void write(int one) {
                            bytes[0]++;
                        }

                        @Override
                        public void write(byte[] many, int from, int length) {
                            bytes[0] += length;
                        }
                    });
                    return bytes[0];
                },
                how);
    }

    private static Compressor.Destination into(Path output) {
        return archive -> {
            AtomicFile.write(output, archive);
            return Files.size(output);
        };
    }

    private ArchiveInfo compress(Tensor a, Compressor.Destination output, Compression how) throws IOException {
        Shape shape = Shape.of(a.rows(), a.columns(), a.slices());
        Description description =
                new Description(how.variable().orElse(""), shape, NumberType.of(a.type())).withNodata(how.nodata());
        int[] order = ModeOrder.of(shape, how.axis()).axes(shape);
        Mode[] modes = Mode.values();
        Tensor view = a.permute(modes[order[0]], modes[order[1]], modes[order[2]]);
        boolean byRows = Math.abs(view.stride(Mode.ONE)) > Math.abs(view.stride(Mode.TWO));
        MemoryPlan plan = plan(description, how, byRows, resources.threadsReaching(a));
        return compress(
                BlockSource.of(view).decoded(description),
                description,
                List.of(),
                how,
                plan,
                new Store(plan.room(), resources.spillFolder()),
                output);
    }

    /** Plans the memory of a job, and refuses what cannot work. */
    private MemoryPlan plan(Description description, Compression how, boolean byRows, int threads) {
        Compressor.check(description, how);
        Shape folded = Grid.folded(description.shape(), how.axis());
        if (how.codec() == Codec.WAVELET) {
            return TilePlan.forCompression(folded, byRows, how, resources.budget(), threads);
        }
        WorkEstimate.announceCompression(folded, description.type().isComplex(), how, resources.threads());
        Tiling tiling = Tiling.of(folded.size(0), folded.size(1), folded.size(2), byRows);
        return MemoryPlan.forCompression(
                tiling, folded, how, description.type().isComplex(), resources.budget(), threads);
    }

    private ArchiveInfo compress(
            BlockSource source,
            Description description,
            List<String> warnings,
            Compression how,
            MemoryPlan plan,
            Store store,
            Compressor.Destination output)
            throws IOException {
        Shape folded = Grid.folded(description.shape(), how.axis());
        LocalTensor tensor = new LocalTensor(
                source, description.type().inMemory(), folded.size(2), plan, store, resources.execution());
        return Compressor.compress(
                tensor,
                plan.tiling(),
                new WaveletCompressor.Allowance(
                        Pass.silent(plan.tubeThreads(), resources.execution())::loop,
                        TilePlan.mayFit(folded, how, resources.budget())),
                description,
                warnings,
                how,
                store::arena,
                output);
    }
}
