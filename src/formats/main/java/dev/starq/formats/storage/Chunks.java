package dev.starq.formats.storage;

import dev.starq.formats.file.FileBytes;
import java.io.IOException;

/** An array that a file holds in boxes of one shape. Those at the far edges reach beyond it. */
public interface Chunks {
    /** What {@link #position} gives for a chunk that was never written, and for one that must be decoded. */
    long ABSENT = -1, ENCODED = -2;

    /** Returns where the plain numbers of a chunk lie in the file. Chunks are counted in the order of the axes within one. */
    long position(int chunk);

    /** Returns the plain numbers of an encoded chunk. They may end with the array. */
    default byte[] decode(int chunk, FileBytes file) throws IOException {
        throw new IllegalStateException("no chunk is encoded");
    }

    /** Returns what stands in absent chunks: the bytes of one number, or none for zero. */
    default byte[] fill() {
        return new byte[0];
    }
}
