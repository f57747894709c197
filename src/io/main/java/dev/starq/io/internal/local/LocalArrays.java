package dev.starq.io.internal.local;

import dev.starq.Tensor;
import dev.starq.formats.InputFile;
import dev.starq.formats.OpenVariable;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.ModeOrder;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.io.internal.cells.MissingCellScan;
import dev.starq.io.internal.output.OutputFile;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Whole arrays between files and tensors. */
public final class LocalArrays {

    private LocalArrays() {}

    /** Missing cells become NaN. */
    public static Tensor read(Path file, @Nullable String variable, SegmentAllocator allocator) throws IOException {
        OpenVariable array = InputFile.open(file, true).select(variable);
        if (Double.isNaN(array.description().coding().marker())) {
            return array.read(Grid.DEFAULT_AXIS, allocator).tensor();
        }
        try (Arena arena = Arena.ofShared()) {
            return MissingCellScan.withNan(array.read(Grid.DEFAULT_AXIS, arena), allocator);
        }
    }

    /** Writing uses up its tensor, which must be in double precision, so it gets a copy. */
    public static void write(Tensor a, Path file) throws IOException {
        if (a.elementCount() == 0) {
            throw new IllegalArgumentException("the tensor " + a + " is empty");
        }
        Description description =
                new Description("", Shape.of(a.rows(), a.columns(), a.slices()), NumberType.of(a.type()));
        try (Arena arena = Arena.ofShared()) {
            OutputFile.of(file).write(description, ModeOrder.PLAIN, description.type(), () -> {
                Tensor copy = Grid.allocate(arena, description.type().inMemory(), description.shape(), ModeOrder.PLAIN);
                return new Dataset(description, ModeOrder.PLAIN, copy.copyFrom(a));
            });
        }
    }
}
