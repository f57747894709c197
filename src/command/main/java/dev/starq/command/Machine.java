package dev.starq.command;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import dev.starq.io.Decompression;
import dev.starq.io.internal.local.LocalJobs;
import dev.starq.kernels.jit.Tally;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs the jobs of a command on this machine. Unlike the public API, it takes an array that is already open, and passes on every warning. */
public final class Machine {
    /** An archive, and the share of the operations in its products and factorisations that ran as vector code. */
    public record Compressed(ArchiveInfo archive, double vectorShare) {}

    private final LocalJobs jobs;

    /** Without a limit on the memory, a share of what is available applies. Without a folder, that of the output takes the spills. */
    public Machine(Execution execution, OptionalLong memory, @Nullable Path spillFolder) {
        jobs = new LocalJobs(execution, memory, spillFolder);
    }

    public Compressed compress(InputArray input, Path archive, Compression how) throws IOException {
        Tally before = Tally.now();
        return new Compressed(
                jobs.compress(() -> input.variable, archive, how.withAxis(input.axis)), before.vectorShareSince());
    }

    /** Returns what an archive would hold, without writing it. */
    public ArchiveInfo measure(Tensor input, Compression how) throws IOException {
        return jobs.measure(input, how);
    }

    /** Returns the shape of the array that was written. */
    public List<Integer> decompress(Path archive, Path output, Decompression what, Consumer<String> warnings)
            throws IOException {
        return jobs.decompress(archive, output, what, warnings);
    }

    /** Returns the shape of the array that was written. */
    public List<Integer> convert(InputArray input, Path output, DtypeOption numbers, Consumer<String> warnings)
            throws IOException {
        return jobs.convert(input.variable, input.axis, output, numbers.dtype, warnings);
    }
}
