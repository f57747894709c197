package dev.starq.io.format;

import dev.starq.io.array.Description;
import dev.starq.io.array.Grid;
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
