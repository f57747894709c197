package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import java.io.Closeable;
import java.io.IOException;

/** An open array of which any box can be read, by several threads at once. */
public interface Boxes extends Closeable {
    /** Overwrites a grid with the stored numbers from an index on, which has an entry for at least three axes. */
    void read(int[] origin, Grid target) throws IOException;
}
