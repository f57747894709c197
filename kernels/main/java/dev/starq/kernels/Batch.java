package dev.starq.kernels;

/** Matrices of one shape, {@code stride} elements apart. A stride of 0 repeats the first. */
public record Batch(Matrix first, long count, long stride) {

    public static Batch of(Matrix only) {
        return new Batch(only, 1, 0);
    }

    public Matrix get(long index) {
        return first.shifted(index * stride);
    }

    public Batch range(long from, long length) {
        return new Batch(get(from), length, stride);
    }

    public long rows() {
        return first.rows();
    }

    public long cols() {
        return first.cols();
    }

    public Element element() {
        return first.element();
    }

    /** Some columns of every matrix. */
    public Batch columns(long from, long length) {
        return new Batch(first.columns(from, length), count, stride);
    }

    public Batch transpose() {
        return new Batch(first.transpose(), count, stride);
    }

    public Batch adjoint() {
        return new Batch(first.adjoint(), count, stride);
    }

    /** Whether the whole batch is one run of memory in column-major order. */
    public boolean isPacked() {
        return first.isPacked() && (count == 1 || stride == rows() * cols());
    }

    /** Whether the matrices, stacked on top of each other, form one strided matrix. */
    public boolean isStackable() {
        return count == 1 || rows() == 1 || stride == rows() * first.rowStride();
    }

    /** The stack of a batch that {@linkplain #isStackable has one}. */
    public Matrix stacked() {
        long rowStride = rows() == 1 ? stride : first.rowStride();
        return new Matrix(
                first.data(),
                element(),
                first.offset(),
                rows() * count,
                cols(),
                rowStride,
                first.colStride(),
                first.conjugated());
    }

    /** The same rows in as few matrices as the strides allow. */
    public Batch merged() {
        return isStackable() ? of(stacked()) : this;
    }
}
