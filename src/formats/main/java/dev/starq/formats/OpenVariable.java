package dev.starq.formats;

import dev.starq.ElementType;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.Raster;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.file.Claims;
import dev.starq.formats.storage.Boxes;
import dev.starq.formats.storage.Staging;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.lang.foreign.SegmentAllocator;
import java.nio.BufferUnderflowException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * The chosen array of an {@link InputFile}. Every failure names the file.
 *
 * @param files all that reading touches
 */
public record OpenVariable(Path path, List<Path> files, Variable variable) {
    interface Reading<T> {
        T get() throws IOException;
    }

    public Description description() {
        return variable.description();
    }

    /** Returns this variable with a value that the user declares missing, if any. */
    public OpenVariable withNodata(OptionalDouble value) {
        return new OpenVariable(
                path, files, new Variable(description().withNodata(value), variable.source(), variable.warnings()));
    }

    /** Returns the order of the axes in the file; empty if it can only be read whole. */
    public Optional<Raster> order() {
        return variable.source() instanceof Variable.Streamed streamed
                ? Optional.of(streamed.order())
                : Optional.empty();
    }

    /** Returns the stored numbers of an array that has an {@link #order}. */
    public Boxes boxes(Staging staging) throws IOException {
        return guarded(path, () -> ((Variable.Streamed) variable.source()).open(staging));
    }

    /** Reads all values in double precision, folded for the axis to transform. */
    public Dataset read(int axis, SegmentAllocator allocator) throws IOException {
        Description description = description();
        ModeOrder modes = ModeOrder.of(description.shape(), axis);
        modes.folded(description.shape());
        return guarded(path, () -> {
            ElementType type = description.type().inMemory();
            Claims.require(
                    "the array " + description, (double) description.shape().count() * type.bytes());
            List<Dataset> result = new ArrayList<>();
            variable.load(() -> {
                result.add(new Dataset(description, modes, Grid.allocate(allocator, type, description.shape(), modes)));
                return result.getFirst().grid();
            });
            description.coding().decode(result.getFirst().tensor(), description.type());
            return result.getFirst();
        });
    }

    /** Parsers read records from buffers of the claimed length, so a field beyond the end shows damage. */
    static <T> T guarded(Path path, Reading<T> reading) throws IOException {
        try {
            return reading.get();
        } catch (IOException e) {
            throw BadFileException.naming(path, e);
        } catch (BufferUnderflowException | IndexOutOfBoundsException | ArithmeticException e) {
            throw BadFileException.naming(
                    path, new BadFileException("the file is damaged: a record does not hold what it claims", e));
        }
    }
}
