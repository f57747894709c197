package dev.starq.io.internal.format;

import dev.starq.io.internal.array.Description;
import dev.starq.io.internal.array.Grid;
import java.io.IOException;

/** An array of numbers in a file, known by its header and not yet read. */
public record Variable(Description description, Loader loader) {

    /** Reads the numbers. */
    public interface Loader {
        void load(Target target) throws IOException;
    }

    /** Allocates the array. A loader asks once, after it has checked that the file can hold what it claims. */
    public interface Target {
        Grid allocate() throws IOException;
    }
}
