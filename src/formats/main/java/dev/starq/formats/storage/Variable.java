package dev.starq.formats.storage;

import dev.starq.formats.array.Grid;
import dev.starq.formats.array.Raster;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Coding;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.Claims;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/**
 * An array in a file, not yet read. Its source gives the stored numbers.
 *
 * @param warnings what the user should know of the way in which it is read
 */
public record Variable(Description description, Source source, List<String> warnings) {
    /** The two ways to the numbers. */
    public sealed interface Source {}

    /** This source is a file that can only be read from end to end. */
    public non-sealed interface Loader extends Source {
        void load(Target target) throws IOException;
    }

    /** Allocates the array. A loader asks once, after it has checked that the file can hold what it claims. */
    public interface Target {
        Grid allocate() throws IOException;
    }

    /** This source is a file of which any part can be read. */
    public non-sealed interface Streamed extends Source {
        /** Returns the order in which the axes run through the file. */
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

    /** Returns this variable with more warnings. */
    public Variable warning(List<String> more) {
        return new Variable(
                description,
                source,
                Stream.concat(warnings.stream(), more.stream()).distinct().toList());
    }

    /** Returns this real array with NaN in each cell that is missing under the coding of its band. */
    public Variable hiding(List<Coding> codings) {
        int axis = description.metadata().bandAxis();
        ObjIntConsumer<Grid> hide = (grid, first) -> {
            for (int band = 0; band < grid.shape().size(axis); band++) {
                Coding coding = codings.get(first + band);
                grid.range(axis, band, band + 1).hide(x -> coding.marks(x, description.type()));
            }
        };
        return new Variable(
                description.masked(),
                switch (source) {
                    case Loader loader ->
                        (Loader) target -> {
                            List<Grid> made = new ArrayList<>();
                            loader.load(() -> {
                                made.add(target.allocate());
                                return made.getFirst();
                            });
                            hide.accept(made.getFirst(), 0);
                        };
                    case Streamed streamed ->
                        new Streamed() {
                            @Override
                            public Raster order() {
                                return streamed.order();
                            }

                            @Override
                            public Boxes open(Staging staging) throws IOException {
                                Boxes stored = streamed.open(staging);
                                return new Boxes() {
                                    @Override
                                    public void read(int[] origin, Grid target) throws IOException {
                                        stored.read(origin, target);
                                        hide.accept(target, origin[axis]);
                                    }

                                    @Override
                                    public void close() throws IOException {
                                        stored.close();
                                    }
                                };
                            }
                        };
                },
                warnings);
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

    /** Returns the stored numbers of a small real array, in row-major order. */
    public double[] values() throws IOException {
        Shape shape = description.shape();
        Claims.requireHeapArray("the array " + description, 8.0 * shape.count());
        double[] values = new double[(int) shape.count()];
        load(() -> Grid.rowMajor(values, shape));
        return values;
    }
}
