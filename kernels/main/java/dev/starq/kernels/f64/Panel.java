package dev.starq.kernels.f64;

import java.lang.foreign.MemorySegment;

/** A movable corner of column-major native memory, in bytes. Mutable, so that moving on allocates nothing. */
final class Panel {

    MemorySegment data = MemorySegment.NULL;
    long offset;
    long stride;

    Panel at(MemorySegment data, long offset, long stride) {
        this.data = data;
        this.offset = offset;
        this.stride = stride;
        return this;
    }
}
