package dev.starq.kernels;

import java.lang.foreign.MemorySegment;

/**
 * Strided matrices of one shape in a segment, {@code stride} apart. A stride of 0 repeats the first. The offset and the strides
 * count elements.
 *
 * @param conjugated whether the batch stands for the conjugates of the stored numbers
 */
public record Batch(
        MemorySegment data,
        Element element,
        long offset,
        long rows,
        long cols,
        long count,
        long rowStride,
        long colStride,
        long stride,
        boolean conjugated) {

    public Batch {
        conjugated &= element.parts() == 2;
    }

    public Batch slice(long index) {
        return new Batch(data, element, offset + index * stride, rows, cols, 1, rowStride, colStride, 0, conjugated);
    }

    public Batch transpose() {
        return new Batch(data, element, offset, cols, rows, count, colStride, rowStride, stride, conjugated);
    }

    public Batch adjoint() {
        return new Batch(data, element, offset, cols, rows, count, colStride, rowStride, stride, !conjugated);
    }

    /** Returns the stored real parts of complex entries for 0, and the imaginary ones for 1. */
    public Batch part(int part) {
        return new Batch(
                data,
                element.real(),
                2 * offset + part,
                rows,
                cols,
                count,
                2 * rowStride,
                2 * colStride,
                2 * stride,
                false);
    }

    /** Returns whether the whole batch is one run of memory in column-major order. */
    public boolean isPacked() {
        return (rows == 1 || rowStride == 1)
                && (cols == 1 || colStride == rows)
                && (count == 1 || stride == rows * cols);
    }
}
