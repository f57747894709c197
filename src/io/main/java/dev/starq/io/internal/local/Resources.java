package dev.starq.io.internal.local;

import dev.starq.Execution;
import dev.starq.Tensor;
import java.nio.file.Path;

/** What one call may use. */
public record Resources(Execution execution, Budget budget, Path spillFolder) {

    int threads() {
        return execution.threads();
    }

    /** Memory of a confined arena keeps the work on the calling thread. */
    int threadsReaching(Tensor a) {
        return a.segment().isAccessibleBy(Thread.ofPlatform().unstarted(() -> {})) ? threads() : 1;
    }
}
