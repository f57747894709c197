package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import java.lang.foreign.MemorySegment;

/** A movable corner of column-major native memory, in bytes. Mutable, so that moving on allocates nothing. */
final class Panel {

    MemorySegment data = MemorySegment.NULL;
    long offset;
    long stride;

    /** The row counts parts. */
    Panel at(Batch batch, long slice, int row, long col) {
        Matrix first = batch.first();
        long shift = slice * batch.stride() * first.element().bytes()
                + (long) row * first.element().real().bytes();
        return at(first.data(), first.byteOffset(0, col) + shift, first.colBytes());
    }

    Panel at(MemorySegment data, long offset, long stride) {
        this.data = data;
        this.offset = offset;
        this.stride = stride;
        return this;
    }
}
