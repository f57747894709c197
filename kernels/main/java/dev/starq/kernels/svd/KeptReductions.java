package dev.starq.kernels.svd;

import dev.starq.kernels.eigen.Reduction;
import java.io.Serializable;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the tridiagonal reductions from the pass that estimates singular values for the pass that finds the vectors.
 * One that finds no room is computed again with the same bits, as are all in a copy that was sent to another JVM.
 */
public final class KeptReductions implements Serializable {
    private static final long serialVersionUID = 1;

    private final transient @Nullable Map<Integer, Reduction> kept;
    private final long capacity;

    /** The number, in the whole tensor, of the first slice of the batch at hand. */
    private final int first;

    /** Makes room for the reductions of so many leading slices. */
    public KeptReductions(long capacity) {
        this(new ConcurrentHashMap<>(), capacity, 0);
    }

    private KeptReductions(@Nullable Map<Integer, Reduction> kept, long capacity, int first) {
        this.kept = kept;
        this.capacity = capacity;
        this.first = first;
    }

    /** Returns a view of this store for a batch that starts at a slice. */
    public KeptReductions from(int slice) {
        return new KeptReductions(kept, capacity, slice);
    }

    void offer(int slice, Supplier<Reduction> reduction) {
        if (kept != null && first + slice < capacity) {
            kept.put(first + slice, reduction.get());
        }
    }

    Reduction take(int slice, Supplier<Reduction> again) {
        return Objects.requireNonNullElseGet(kept == null ? null : kept.remove(first + slice), again);
    }
}
