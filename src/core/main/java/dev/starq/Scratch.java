package dev.starq;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SegmentAllocator;
import org.jspecify.annotations.Nullable;

/** The temporary tensors of one call. */
final class Scratch implements AutoCloseable {

    /** Closing a shared arena pauses every thread of the JVM, so small tensors, which one thread handles, avoid it. */
    private static final long SHARED_ELEMENTS = 1 << 12;

    private final Execution execution;
    private final Arena confined = Arena.ofConfined();
    private final MemorySegment workspace;
    private final SegmentAllocator local;
    private long used;
    private @Nullable Arena shared;

    Scratch(Execution execution) {
        this(execution, null);
    }

    /** For the task on a block. */
    static Scratch of(Block block) {
        return new Scratch(Execution.onThreads(1), block.scratch());
    }

    private Scratch(Execution execution, @Nullable SegmentAllocator local) {
        this.local = local == null ? confined : local;
        this.execution = execution;
        this.workspace = execution.borrowWorkspace();
    }

    Execution execution() {
        return execution;
    }

    /** A column-major tensor that may hold anything. */
    Tensor tensor(ElementType type, int n1, int n2, int n3) {
        long start = used + (-(workspace.address() + used) & 63);
        if (start + (double) n1 * n2 * n3 * type.bytes() <= workspace.byteSize() && workspace.byteSize() > 0) {
            Tensor tensor = Tensor.wrap(workspace.asSlice(start), type, n1, n2, n3);
            used = start + tensor.elementCount() * type.bytes();
            return tensor;
        }
        if (execution.threads() == 1 || (double) n1 * n2 * n3 < SHARED_ELEMENTS) {
            return Tensor.blank(local, type, n1, n2, n3);
        }
        if (shared == null) {
            shared = Arena.ofShared();
        }
        return Tensor.blank(shared, type, n1, n2, n3);
    }

    Tensor zeros(ElementType type, int n1, int n2, int n3) {
        return Compute.zero(tensor(type, n1, n2, n3), execution.quiet());
    }

    Tensor like(Tensor a) {
        return tensor(a.type(), a.rows(), a.columns(), a.slices());
    }

    /** With the rows and columns of a, running through memory the same way. */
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
        execution.returnWorkspace(workspace);
        confined.close();
        if (shared != null) {
            shared.close();
        }
    }
}
