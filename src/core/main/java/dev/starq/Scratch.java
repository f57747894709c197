package dev.starq;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The temporary tensors of one call. */
final class Scratch implements AutoCloseable {

    /** Closing a shared arena pauses every thread of the JVM, so small tensors, which one thread handles, avoid it. */
    private static final long SHARED_ELEMENTS = 1 << 12;

    /** Memory up to this size is kept for the next call that has no workspace. */
    private static final long KEPT_BYTES = 8 << 20;

    private static final AtomicReferenceArray<@Nullable MemorySegment> KEPT =
            new AtomicReferenceArray<>(Runtime.getRuntime().availableProcessors() + 1);

    private final Execution execution;

    /** The execution's workspace, or else kept memory. Tensors come from here while they fit. */
    private final MemorySegment memory;

    private final boolean keeping;
    private @Nullable SegmentAllocator local;
    private @Nullable Arena confined, shared;
    private long used, wanted;

    Scratch(Execution execution) {
        this(execution, null);
    }

    /** Returns the scratch for the task on a block. */
    static Scratch of(Block block) {
        return new Scratch(Execution.onThreads(1), block.scratch());
    }

    private Scratch(Execution execution, @Nullable SegmentAllocator local) {
        this.local = local;
        this.execution = execution;
        MemorySegment lent = execution.borrowWorkspace();
        keeping = local == null && lent.byteSize() == 0;
        memory = keeping ? takeKept() : lent;
    }

    private static MemorySegment takeKept() {
        for (int place = 0; place < KEPT.length(); place++) {
            MemorySegment kept = KEPT.get(place) == null ? null : KEPT.getAndSet(place, null);
            if (kept != null) {
                return kept;
            }
        }
        return MemorySegment.NULL;
    }

    Execution execution() {
        return execution;
    }

    /** Returns a column-major tensor that may hold anything. */
    Tensor tensor(ElementType type, int n1, int n2, int n3) {
        long start = used + (-(memory.address() + used) & 63);
        double bytes = (double) n1 * n2 * n3 * type.bytes();
        wanted += wanted + bytes + 64 <= KEPT_BYTES ? (long) bytes + 64 : 0;
        if (start + bytes <= memory.byteSize() && memory.byteSize() > 0) {
            used = start + (long) bytes;
            return new Tensor(memory.asSlice(start), type, Layout.columnMajor(n1, n2, n3));
        }
        if (execution.threads() > 1 && (double) n1 * n2 * n3 >= SHARED_ELEMENTS) {
            shared = shared == null ? Arena.ofShared() : shared;
            return Tensor.blank(shared, type, n1, n2, n3);
        }
        if (local == null) {
            local = confined = Arena.ofConfined();
        }
        return Tensor.blank(local, type, n1, n2, n3);
    }

    Tensor zeros(ElementType type, int n1, int n2, int n3) {
        return Compute.zero(tensor(type, n1, n2, n3), execution.quiet());
    }

    Tensor like(Tensor a) {
        return tensor(a.type(), a.rows(), a.columns(), a.slices());
    }

    /** Returns a tensor with the rows and columns of a, which runs through memory the same way. */
    Tensor laidOutLike(Tensor a, ElementType type, int slices) {
        return a.isByRows()
                ? tensor(type, a.columns(), a.rows(), slices).transposeSlices()
                : tensor(type, a.rows(), a.columns(), slices);
    }

    Tensor copy(Tensor a, ElementType type) {
        return Compute.copy(a, tensor(type, a.rows(), a.columns(), a.slices()), execution.quiet());
    }

    /** Zeros on the Java heap, for small matrices that must outlive every arena. */
    static Tensor onHeap(ElementType type, int n1, int n2, int n3) {
        long words = Math.ceilDiv(Math.multiplyExact((long) n1 * n2, (long) n3 * type.bytes()), Double.BYTES);
        Require.that(
                words <= Integer.MAX_VALUE - 8,
                "a %dx%d matrix needs %d bytes, too many for the heap",
                n1,
                n2,
                8 * words);
        return Tensor.wrap(MemorySegment.ofArray(new double[(int) words]), type, n1, n2, n3);
    }

    @Override
    public void close() {
        if (confined != null) {
            confined.close();
        }
        if (shared != null) {
            shared.close();
        }
        if (keeping) {
            keep();
        } else {
            execution.returnWorkspace(memory);
        }
    }

    private void keep() {
        MemorySegment kept = memory;
        try {
            if (wanted > memory.byteSize()) {
                kept = Arena.ofAuto().allocate(Math.min(KEPT_BYTES, Math.max(wanted, 2 * memory.byteSize())));
            }
        } catch (OutOfMemoryError noDirectMemory) {
            // The call has succeeded, and the next one can allocate as it did.
        }
        for (int place = 0; kept.byteSize() > 0 && place < KEPT.length(); place++) {
            if (KEPT.compareAndSet(place, null, kept)) {
                return;
            }
        }
    }
}
