package dev.starq.formats.cf;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Attribute;
import dev.starq.formats.description.Companion;
import dev.starq.formats.description.Description;
import dev.starq.formats.file.BadFileException;
import dev.starq.formats.storage.Variable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A variable of NetCDF or HDF5 as its file has it.
 *
 * @param dimensions a name for each axis, or none
 */
public record Field(
        String name,
        Shape shape,
        NumberType type,
        List<String> dimensions,
        Map<String, Attribute> attributes,
        Numbers numbers) {

    /** The stored numbers, taken as a type of the same width. */
    public interface Numbers {
        Variable.Source as(NumberType type) throws IOException;
    }

    /** Finds another variable that this one names. */
    public interface Neighbours {
        Optional<Field> find(String name) throws IOException;
    }

    /** Returns a variable of text. A single one may hold a projection in its attributes, and stands as a zero. */
    public static Field ofText(String name, Shape shape, Map<String, Attribute> attributes) throws BadFileException {
        if (shape.count() > 1) {
            throw new BadFileException("they are text");
        }
        return new Field(name, Shape.of(), NumberType.INT8, List.of(), attributes, _ ->
                (Variable.Loader) target -> target.allocate().fill(0));
    }

    /** Returns this field as a companion, with its numbers as they are stored. */
    public Companion companion() throws IOException {
        double[] values = new Variable(new Description(name, shape, type), numbers.as(type)).values();
        return new Companion(name.substring(name.lastIndexOf('/') + 1), dimensions, shape, type, values, attributes);
    }
}
