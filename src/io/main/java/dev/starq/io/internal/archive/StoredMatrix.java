package dev.starq.io.internal.archive;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import java.io.IOException;

/** A matrix of an archive, in the form in which it is stored. It is only ever needed a column at a time. */
public sealed interface StoredMatrix permits FloatMatrix, IntegerMatrix {

    int rows();

    /** Returns 1 for real numbers, and 2 for complex ones. */
    int parts();

    /** Returns the parts of a column, as a reader of the file gets them. */
    double[] column(int index);

    void write(String name, ZipWriter zip) throws IOException;

    default ElementType type() {
        return parts() == 1 ? ElementType.FLOAT64 : ElementType.COMPLEX128;
    }

    static StoredMatrix read(String name, ZipReader zip, int rows, int count) throws IOException {
        if (!zip.has(name)) {
            return IntegerMatrix.read(name, zip, rows, count);
        }
        Tensor matrix = zip.matrix(name, Shape.of(rows, count));
        boolean single = zip.zip().describe(name).type().real() == NumberType.FLOAT32;
        return new FloatMatrix(
                rows, matrix.type().isComplex() ? 2 : 1, count, j -> FloatMatrix.copy(matrix, j), single);
    }
}
