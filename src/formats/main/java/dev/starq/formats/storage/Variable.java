package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.MachineMemory;
import java.io.IOException;
import java.util.List;

/**
 * An array in a file, not yet read. Its source gives the stored numbers.
 *
 * @param warnings what the user should know of the way in which it is read
 */
public record Variable(Description description, Source source, List<String> warnings) {
    /** The two ways to the numbers. */
    public sealed interface Source {}

    /** For a file that can only be read from end to end. */
    public non-sealed interface Loader extends Source {
        void load(Target target) throws IOException;
    }

    /** Allocates the array. A loader asks once, after it has checked that the file can hold what it claims. */
    public interface Target {
        Grid allocate() throws IOException;
    }

    /** For a file of which any part can be read. */
    public non-sealed interface Streamed extends Source {
        /** The order in which the axes run through the file. */
        Raster order();

        /** Decodes what is compressed, once, into room from the staging. */
        Boxes open(Staging staging) throws IOException;
    }

    public Variable(Description description, Source source) {
        this(description, source, List.of());
    }

    public static Variable loaded(Description description, Loader loader) {
        return new Variable(description, loader);
    }

    /** Reads all stored numbers. */
    public void load(Target target) throws IOException {
        switch (source) {
            case Loader loader -> loader.load(target);
            case Streamed streamed -> {
                try (Boxes boxes = streamed.open(Staging::inMemory)) {
                    boxes.read(new int[Math.max(3, description.shape().axes())], target.allocate());
                }
            }
        }
    }

    /** The stored numbers of a small real array, in row-major order. */
    public double[] values() throws IOException {
        Shape shape = description.shape();
        MachineMemory.requireHeapArray("the array " + description, 8.0 * shape.count());
        double[] values = new double[(int) shape.count()];
        load(() -> Grid.rowMajor(values, shape));
        return values;
    }
}
