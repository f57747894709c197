package dev.starq.kernels;

import java.lang.foreign.MemorySegment;

/**
 * A {@link Batch} that can be moved and cut in place, so that loops over slices and blocks allocate nothing. It shows
 * either a segment or a scratch array. Its offset and strides count numbers, of which a complex entry has two.
 */
@SuppressWarnings("ReferenceEquality") // Memory is compared by identity.
public final class View {

    private static final Class<? extends MemorySegment> NATIVE = MemorySegment.NULL.getClass();

    /** A {@link MemorySegment}, or an array of the element's precision. */
    private Object memory = MemorySegment.NULL;

    private Element element = Element.FLOAT64;
    private long offset;
    private long rows;
    private long cols;
    private long count;
    private long rowStride;
    private long colStride;
    private long stride;
    private boolean conjugated;

    public View of(Batch batch) {
        int parts = batch.element().parts();
        on(batch.data(), batch.element(), batch.offset() * parts).shaped(batch.rows(), batch.cols(), batch.count());
        conjugated = batch.conjugated();
        return strided(batch.rowStride() * parts, batch.colStride() * parts, batch.stride() * parts)
                .tidy();
    }

    /** Gives equal views one spelling, so that the fast paths recognise them. */
    View tidy() {
        rowStride = rows == 1 ? parts() : rowStride;
        colStride = cols == 1 ? rows * rowStride : colStride;
        return this;
    }

    public View of(View other) {
        on(other.memory, other.element, other.offset).shaped(other.rows, other.cols, other.count);
        conjugated = other.conjugated;
        return strided(other.rowStride, other.colStride, other.stride);
    }

    /** Moves to other memory. A shape must follow. */
    public View on(Object newMemory, Element newElement, long newOffset) {
        // Storing a reference costs the garbage collector's barrier, and most calls change neither.
        if (memory != newMemory) {
            memory = newMemory;
        }
        if (element != newElement) {
            element = newElement;
        }
        offset = newOffset;
        conjugated = false;
        return this;
    }

    /** Takes a shape, in column-major order without gaps. */
    public View shaped(long newRows, long newCols, long newCount) {
        rows = newRows;
        cols = newCols;
        count = newCount;
        return strided(parts(), parts() * rows, parts() * rows * cols);
    }

    public View strided(long newRowStride, long newColStride, long newStride) {
        rowStride = newRowStride;
        colStride = newColStride;
        stride = newStride;
        return this;
    }

    public View rows(long from, long to) {
        offset += from * rowStride;
        rows = to - from;
        return this;
    }

    public View columns(long from, long to) {
        offset += from * colStride;
        cols = to - from;
        return this;
    }

    public View everyNthColumn(int n) {
        cols /= n;
        colStride *= n;
        return this;
    }

    public View slices(long from, long to) {
        offset += from * stride;
        count = to - from;
        return this;
    }

    public View slice(long index) {
        return slices(index, index + 1);
    }

    public View transpose() {
        long oldRows = rows;
        rows = cols;
        cols = oldRows;
        return strided(colStride, rowStride, stride);
    }

    /** Exchanges the roles of columns and matrices. */
    public View laterals() {
        long oldCols = cols;
        cols = count;
        count = oldCols;
        return strided(rowStride, stride, colStride);
    }

    public View conjugateIf(boolean condition) {
        conjugated ^= condition && parts() == 2;
        return this;
    }

    public View adjoint() {
        return transpose().conjugateIf(true);
    }

    /** Shows the parts of contiguous columns as real entries. */
    public View asReal() {
        rows *= parts();
        return on(memory, element.real(), offset).strided(1, colStride, stride);
    }

    public Object memory() {
        return memory;
    }

    public Element element() {
        return element;
    }

    public int parts() {
        return element.parts();
    }

    public long offset() {
        return offset;
    }

    public long rows() {
        return rows;
    }

    public long cols() {
        return cols;
    }

    public long count() {
        return count;
    }

    public long rowStride() {
        return rowStride;
    }

    public long colStride() {
        return colStride;
    }

    public long stride() {
        return stride;
    }

    public boolean isConjugated() {
        return conjugated;
    }

    /** Returns how many numbers all matrices hold together. */
    public long numbers() {
        return rows * cols * count * parts();
    }

    /** Returns where an entry starts. */
    public long at(long row, long col, long slice) {
        return offset + row * rowStride + col * colStride + slice * stride;
    }

    public boolean isSameAs(View other) {
        return offset == other.offset
                && rows == other.rows
                && cols == other.cols
                && count == other.count
                && memory == other.memory
                && element == other.element
                && rowStride == other.rowStride
                && colStride == other.colStride
                && stride == other.stride
                && conjugated == other.conjugated;
    }

    public boolean hasContiguousColumns() {
        return rows == 1 || rowStride == parts();
    }

    /** Returns whether the entries of a row lie closer together than those of a column. */
    public boolean isByRows() {
        return rows > 1 && cols > 1 && colStride != 0 && Math.abs(colStride) < Math.abs(rowStride);
    }

    /** Returns whether all matrices together are one run of memory in column-major order. */
    public boolean isPacked() {
        return hasContiguousColumns()
                && (cols == 1 || colStride == rows * parts())
                && (count == 1 || stride == rows * cols * parts());
    }

    /** Returns whether each matrix starts within the one before it, as in a row-major tensor. */
    public boolean isInterleaved() {
        long reach = Math.max(rows > 1 ? Math.abs(rowStride) : 0, cols > 1 ? Math.abs(colStride) : 0);
        return count > 1 && stride != 0 && Math.abs(stride) < reach;
    }

    /**
     * Returns whether vector code may work on this segment. Heap and mapped segments are other classes, and one of them at a
     * vector load would slow that load for every later caller, so they go through bulk copies.
     */
    public boolean isNative() {
        return isNative(memory);
    }

    public static boolean isNative(Object memory) {
        return memory instanceof MemorySegment segment && segment.isNative() && !segment.isMapped();
    }

    /**
     * Returns memory that a kernel is about to load from, as the class of native segments. Without that cast C2 relies on the
     * profile of the JDK's own code, which is too thin in some runs. Each access is then a call, and a kernel half as fast.
     */
    public static MemorySegment asNative(Object memory) {
        return NATIVE.cast(memory);
    }

    /** Lets go of the memory, which may be a caller's. */
    void release() {
        on(MemorySegment.NULL, element, 0);
    }
}
