package dev.starq.command;

import dev.starq.Tensor;
import dev.starq.formats.OpenVariable;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.internal.restore.Restoration;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;

/** The array that a command was asked to read. Only its header has been read. */
public final class InputArray {
    /** Computes a tensor of the array's shape. */
    public interface Result {
        Tensor get() throws IOException;
    }

    final OpenVariable variable;
    final int axis;

    InputArray(OpenVariable variable, int axis) {
        this.variable = variable;
        this.axis = axis;
    }

    /** Returns all files that reading touches. */
    public List<Path> files() {
        return variable.files();
    }

    public List<String> warnings() {
        return variable.variable().warnings();
    }

    public List<Integer> shape() {
        return variable.description().shape().sizes();
    }

    public LoadedArray read(Arena arena) throws IOException {
        return new LoadedArray(variable.read(axis, arena));
    }

    /**
     * Writes a result with this array's map and metadata, and returns the warnings. An output that cannot be written is refused before the result is computed.
     *
     * @param differences whether the result holds differences of cells, to which no offset or valid range applies
     */
    public List<String> writeLike(Path output, DtypeOption numbers, boolean differences, Result result)
            throws IOException {
        Description description = differences ? variable.description().ofDifferences() : variable.description();
        OutputFile file = OutputFile.of(output);
        ModeOrder modes = ModeOrder.of(description.shape(), axis);
        return file.write(
                description,
                modes,
                Restoration.type(numbers.dtype, description, file.packs()),
                () -> new Dataset(description, modes, result.get()));
    }
}
