package dev.starq.kernels.simd;

/** Real columns in an array. Their length is a multiple of {@link Simd#PAD}. */
public final class Columns {

    public final double[] data;
    public final int offset;
    public final int stride;
    public final int length;
    public final int count;

    public Columns(double[] data, int offset, int stride, int length, int count) {
        this.data = data;
        this.offset = offset;
        this.stride = stride;
        this.length = length;
        this.count = count;
    }

    /** Where a column starts. */
    public int at(int column) {
        return offset + column * stride;
    }

    /** Columns {@code from} up to {@code to}, without their first {@code skip} entries, a multiple of the padding. */
    public Columns part(int skip, int from, int to) {
        return new Columns(data, at(from) + skip, stride, length - skip, to - from);
    }

    /** The entries {@code top} up to {@code bottom} of each column. Only the right factor of a product may be unpadded. */
    public Columns rows(int top, int bottom) {
        return new Columns(data, offset + top, stride, bottom - top, count);
    }

    public Columns range(int from, int to) {
        return part(0, from, to);
    }
}
