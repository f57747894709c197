package dev.starq.io.archive;

import dev.starq.Tensor;
import java.io.IOException;
import java.lang.foreign.SegmentAllocator;

/** A matrix of an archive, in the form in which it is stored. */
sealed interface Columns permits FloatColumns, IntegerColumns {

    /** In double precision, and not to be changed. */
    Tensor decode(SegmentAllocator allocator);

    void write(String name, ZipWriter zip) throws IOException;
}
