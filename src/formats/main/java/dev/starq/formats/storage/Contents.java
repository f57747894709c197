package dev.starq.formats.storage;

import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Description;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The arrays of a file, known by their headers.
 *
 * @param files all that reading touches
 * @param unread what else it holds that might be the data, each with the reason why it cannot be read
 */
public record Contents(String format, List<Entry> entries, List<Path> files, Map<String, String> unread) {
    /** An array in the listing. Its details are read only if it is chosen, so that an odd one spoils no other.
     *
     * @param secondary whether it yields to another array with as many axes: it is nested, a second name, or holds labels
     */
    public record Entry(String name, Shape shape, NumberType type, boolean secondary, Opener opener) {
        public static Entry of(Variable variable) {
            Description description = variable.description();
            return new Entry(description.name(), description.shape(), description.type(), false, () -> variable);
        }

        @Override
        public String toString() {
            return new Description(name, shape, type).toString();
        }
    }

    /** Reads the details of an array. */
    public interface Opener {
        Variable open() throws IOException;
    }

    public static Contents of(String format, Path file, List<Variable> variables) {
        return new Contents(format, variables.stream().map(Entry::of).toList(), List.of(file), Map.of());
    }

    public static Contents of(String format, List<Path> files, Variable only) {
        return new Contents(format, List.of(Entry.of(only)), files, Map.of());
    }
}
