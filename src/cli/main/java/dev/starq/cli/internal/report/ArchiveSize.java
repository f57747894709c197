package dev.starq.cli.internal.report;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.Truncation;
import dev.starq.command.Machine;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Compression;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/** The file that a codec writes for a relative error. */
public record ArchiveSize(String codec, double target, double relativeError, long bytes) {
    /** Measures the archive for each target, under each codec that takes the tensor, with its default transform. No file is written. */
    public static List<ArchiveSize> of(Tensor a, List<Double> targets, Execution execution) throws IOException {
        Machine machine = new Machine(execution, OptionalLong.empty(), null);
        List<ArchiveSize> sizes = new ArrayList<>();
        for (double target : targets) {
            Compression svd = Compression.of(Truncation.relativeError(target));
            for (Compression how : a.type().isComplex() ? List.of(svd) : List.of(svd, Compression.wavelet(target))) {
                ArchiveInfo info = machine.measure(a, how);
                sizes.add(new ArchiveSize(info.codec().toString(), target, info.relativeError(), info.bytes()));
            }
        }
        return sizes;
    }
}
