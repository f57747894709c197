package dev.starq.io.internal.local;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorSvd;
import dev.starq.formats.OpenVariable;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import java.io.IOException;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs jobs on this machine.
 *
 * @param memory the limit in bytes; empty for a share of what is available at each call
 * @param spillFolder null for the folder of the output
 */
public record LocalJobs(
        Execution execution, OptionalLong memory, @Nullable Path spillFolder) {

    private interface Work<T> {
        T run(Resources resources) throws IOException;
    }

    /** The options of {@code how} that pick the array have been applied to {@code input}. */
    public ArchiveInfo compress(Failures.Work<OpenVariable> input, Path archive, Compression how) throws IOException {
        return run(archive, resources -> new LocalCompression(resources).compress(input.run(), archive, how));
    }

    public ArchiveInfo compress(Tensor input, Path archive, Compression how) throws IOException {
        return run(archive, resources -> new LocalCompression(resources).compress(input, archive, how));
    }

    /** Returns what an archive would hold, and how large it would be. */
    public ArchiveInfo measure(Tensor input, Compression how) throws IOException {
        return run(null, resources -> new LocalCompression(resources).measure(input, how));
    }

    /** Returns the shape of the array. */
    public List<Integer> decompress(Path archive, Path output, Decompression what, Consumer<String> warnings)
            throws IOException {
        return shape(
                run(output, resources -> new LocalRestoration(resources).decompress(archive, output, what)), warnings);
    }

    /** Returns the shape of the array. */
    public List<Integer> convert(
            OpenVariable input, int axis, Path output, Decompression.Dtype dtype, Consumer<String> warnings)
            throws IOException {
        return shape(
                run(output, resources -> new LocalConversion(resources).convert(input, axis, output, dtype)), warnings);
    }

    public Tensor read(Path archive, Decompression what, SegmentAllocator allocator) throws IOException {
        return run(null, resources -> new LocalRestoration(resources).read(archive, what, allocator));
    }

    public ArchiveInfo save(TensorSvd svd, Path archive) throws IOException {
        return run(archive, resources -> new LocalCompression(resources).save(svd, archive));
    }

    public TensorSvd open(Path archive, SegmentAllocator allocator) throws IOException {
        return run(null, resources -> new LocalRestoration(resources).open(archive, allocator));
    }

    public ArchiveInfo describe(Path archive) throws IOException {
        return run(null, resources -> new LocalRestoration(resources).describe(archive));
    }

    private static List<Integer> shape(Written written, Consumer<String> warnings) {
        written.warnings().forEach(warnings);
        return written.shape();
    }

    private <T> T run(@Nullable Path output, Work<T> work) throws IOException {
        if (spillFolder != null && !Files.isDirectory(spillFolder)) {
            throw new IOException("cannot spill into " + spillFolder + ": it is not a folder");
        }
        // The folder for temporary files is often in memory itself.
        Path fallback = output == null
                ? Path.of(System.getProperty("java.io.tmpdir"))
                : output.toAbsolutePath().resolveSibling("");
        Budget budget = memory.isPresent() ? new Budget(memory.getAsLong()) : Budget.available();
        return Failures.translated(
                () -> work.run(new Resources(execution, budget, Objects.requireNonNullElse(spillFolder, fallback))));
    }
}
