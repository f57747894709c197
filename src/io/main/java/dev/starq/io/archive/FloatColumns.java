package dev.starq.io.archive;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.io.array.Grid;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Shape;
import java.io.IOException;
import java.lang.foreign.SegmentAllocator;

/** A matrix stored as float64 or, if {@code single}, as float32. */
record FloatColumns(Tensor matrix, boolean single) implements Columns {

    @Override
    public Tensor decode(SegmentAllocator allocator) {
        if (!single) {
            return matrix;
        }
        ElementType narrow = matrix.type().isComplex() ? ElementType.COMPLEX64 : ElementType.FLOAT32;
        Tensor rounded = Tensor.allocate(allocator, narrow, matrix.rows(), matrix.columns(), 1)
                .copyFrom(matrix);
        return Tensor.allocate(allocator, matrix.type(), matrix.rows(), matrix.columns(), 1)
                .copyFrom(rounded);
    }

    @Override
    public void write(String name, ZipWriter zip) throws IOException {
        NumberType type = single ? NumberType.FLOAT32 : NumberType.FLOAT64;
        Grid grid = Grid.unfolding(matrix, Shape.of(matrix.rows(), matrix.columns()), Grid.DEFAULT_AXIS);
        zip.floats(name, grid, matrix.type().isComplex() ? type.complex() : type);
    }
}
