package dev.starq;

import java.lang.foreign.SegmentAllocator;
import java.util.Objects;

/**
 * A part of a {@link PartitionedTensor} that is in memory for the length of one task: some whole tubes, or some whole
 * frontal slices. Only the thread that runs the task may use it.
 */
public final class Block {

    private final Tensor tensor;
    private final int[] origin;
    private final SegmentAllocator scratch;

    private Block(Tensor tensor, int[] origin, SegmentAllocator scratch) {
        this.tensor = Objects.requireNonNull(tensor, "tensor");
        this.origin = origin;
        this.scratch = Objects.requireNonNull(scratch, "scratch");
    }

    /**
     * {@return a block whose element (0, 0, 0) is element (row, column, slice) of the whole}
     *
     * @param tensor the elements, which are not copied
     * @param scratch gives memory that lasts until the task returns
     * @throws IllegalArgumentException if an index is negative
     */
    public static Block of(Tensor tensor, int row, int column, int slice, SegmentAllocator scratch) {
        Require.that(row >= 0 && column >= 0 && slice >= 0, "(%d, %d, %d) is no index", row, column, slice);
        return new Block(tensor, new int[] {row, column, slice}, scratch);
    }

    /** {@return the elements} The library's own tasks only read them. */
    public Tensor tensor() {
        return tensor;
    }

    /** {@return the index in the whole tensor at which this block starts along a mode} */
    public int origin(Mode mode) {
        return origin[mode == Mode.ONE ? 0 : mode == Mode.TWO ? 1 : 2];
    }

    /** {@return an allocator whose memory lasts until the task returns, and may hold anything} */
    public SegmentAllocator scratch() {
        return scratch;
    }

    /** Refuses NaN and infinity by their index in the whole. Returns the norm. */
    double requireFinite() {
        double norm = tensor.norm();
        if (!Double.isFinite(norm)) {
            throw notFinite();
        }
        return norm;
    }

    IllegalArgumentException notFinite() {
        return Require.notFinite("the tensor", tensor, origin);
    }
}
