package dev.starq.io.internal.local;

import dev.starq.Execution;
import dev.starq.Tensor;
import java.nio.file.Path;

/** What one call may use. */
public record Resources(int threads, Execution.Progress progress, Budget budget, Path spillFolder) {

    /** Memory of a confined arena keeps the work on the calling thread. */
    int threadsReaching(Tensor a) {
        return a.segment().isAccessibleBy(Thread.ofPlatform().unstarted(() -> {})) ? threads : 1;
    }
}
