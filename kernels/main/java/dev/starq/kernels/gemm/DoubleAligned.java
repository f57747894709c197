package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * A block of A in native memory whose columns start on cache lines. A Java array cannot promise that, and a tile whose loads
 * straddle two lines loses up to a quarter of its speed.
 */
final class DoubleAligned {

    /** The most numbers in a block. */
    static final int CAPACITY = 256 * 1024 / Double.BYTES;

    private static final int LINE = 64 / Double.BYTES;

    private static final Workspace.Slot<DoubleAligned> SLOT = new Workspace.Slot<>(DoubleAligned::new);

    private final View packed;

    private MemorySegment memory = MemorySegment.NULL;

    private DoubleAligned(Workspace workspace) {
        packed = workspace.newView();
    }

    static DoubleAligned of(Workspace workspace) {
        return workspace.scratch(SLOT);
    }

    static boolean isAligned(View a) {
        long start = ((MemorySegment) a.memory()).address() + Double.BYTES * a.offset();
        return (start | Double.BYTES * a.colStride()) % ((long) Double.BYTES * LANES) == 0;
    }

    /** Whether a block can be copied as it lies. Any other is packed into an array first. */
    static boolean takes(View a) {
        return a.element() == Element.ofDoubles(a.parts()) && a.hasContiguousColumns();
    }

    /** Copies one slice. */
    View copy(View a) {
        int height = (int) a.rows() * a.parts();
        // An odd number of lines between columns spreads them over all cache sets.
        long step = (Math.ceilDiv(height, LINE) | 1L) * LINE;
        reserve();
        boolean oneRun = a.colStride() == step;
        int run = oneRun ? (int) ((a.cols() - 1) * step) + height : height;
        for (long j = 0, from = a.offset(), to = 0;
                j < (oneRun ? 1 : a.cols());
                j++, from += a.colStride(), to += Double.BYTES * step) {
            if (a.memory() instanceof double[] array) {
                MemorySegment.copy(array, (int) from, memory, JAVA_DOUBLE_UNALIGNED, to, run);
            } else {
                MemorySegment.copy(
                        (MemorySegment) a.memory(), Double.BYTES * from, memory, to, (long) Double.BYTES * run);
            }
        }
        return packed.on(memory, a.element(), 0)
                .shaped(a.rows(), a.cols(), 1)
                .strided(a.parts(), step, 0)
                .conjugateIf(a.isConjugated());
    }

    /** Whether a whole vector can be read from any entry of a view of native memory. */
    static boolean hasRoomAfter(View a) {
        return a.rowStride() >= 0
                && a.colStride() >= 0
                && a.stride() >= 0
                && Double.BYTES * (a.offset() + span(a) + LANES) <= ((MemorySegment) a.memory()).byteSize();
    }

    /** Moves a view of an array to a copy, gaps and all, in one half of the memory. Returns false if it does not fit. */
    boolean move(View a, int half) {
        if (span(a) > CAPACITY / 2) {
            return false;
        }
        reserve();
        MemorySegment.copy(
                (double[]) a.memory(),
                (int) a.offset(),
                memory,
                JAVA_DOUBLE_UNALIGNED,
                (long) Double.BYTES * half * (CAPACITY / 2),
                (int) span(a));
        a.on(memory, a.element(), (long) half * (CAPACITY / 2));
        return true;
    }

    private static long span(View a) {
        return a.at(a.rows() - 1, a.cols() - 1, a.count() - 1) + a.parts() - a.offset();
    }

    /** The memory has room for the padding of each column, and for last rows that join the block before them. */
    private void reserve() {
        if (memory.byteSize() == 0) {
            memory = Arena.ofAuto().allocate((long) Double.BYTES * (CAPACITY + 4 * LINE * Plan.DEPTH), 64);
        }
    }
}
