package dev.starq.kernels;

import java.lang.foreign.MemorySegment;

/**
 * A strided view of a segment. The offset and the strides count elements.
 *
 * @param conjugated whether the view stands for the conjugates of the stored numbers
 */
public record Matrix(
        MemorySegment data,
        Element element,
        long offset,
        long rows,
        long cols,
        long rowStride,
        long colStride,
        boolean conjugated) {

    public Matrix {
        // One spelling for equal views, so that the fast paths recognise them.
        rowStride = rows == 1 ? 1 : rowStride;
        colStride = cols == 1 ? rows * rowStride : colStride;
        conjugated &= element.parts() == 2;
    }

    public static Matrix columnMajor(MemorySegment data, Element element, long rows, long cols) {
        return new Matrix(data, element, 0, rows, cols, 1, rows, false);
    }

    public Matrix block(long row, long col, long height, long width) {
        return new Matrix(data, element, index(row, col), height, width, rowStride, colStride, conjugated);
    }

    public Matrix columns(long first, long count) {
        return block(0, first, rows, count);
    }

    public Matrix transpose() {
        return new Matrix(data, element, offset, cols, rows, colStride, rowStride, conjugated);
    }

    public Matrix conjugate() {
        return new Matrix(data, element, offset, rows, cols, rowStride, colStride, !conjugated);
    }

    public Matrix adjoint() {
        return transpose().conjugate();
    }

    Matrix shifted(long elements) {
        return new Matrix(data, element, offset + elements, rows, cols, rowStride, colStride, conjugated);
    }

    public long byteOffset(long row, long col) {
        return index(row, col) * element.bytes();
    }

    /** Whether the columns follow each other without a gap. */
    public boolean isPacked() {
        return rowStride == 1 && colStride == rows;
    }

    private long index(long row, long col) {
        return offset + row * rowStride + col * colStride;
    }
}
