package dev.starq.io.internal.archive;

import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.IntFunction;

/** A matrix stored as float64 or, if {@code single}, as float32. It copies nothing until a column is asked for. */
public record FloatMatrix(int rows, int parts, int count, IntFunction<double[]> source, boolean single)
        implements StoredMatrix {

    /** Returns a column of a matrix, in double precision. */
    public static double[] copy(Tensor matrix, int column) {
        if (matrix.stride(Mode.ONE) != 1
                || matrix.isConjugated()
                || matrix.type().real() != ElementType.FLOAT64) {
            return matrix.range(Mode.TWO, column, column + 1).toDoubleArray();
        }
        long bytes = matrix.type().bytes(), first = matrix.offset() + column * matrix.stride(Mode.TWO);
        return matrix.segment().asSlice(first * bytes, matrix.rows() * bytes).toArray(JAVA_DOUBLE_UNALIGNED);
    }

    /** Returns some columns of a matrix in double precision. */
    public static FloatMatrix ofColumns(Tensor matrix, int[] columns) {
        return new FloatMatrix(
                matrix.rows(), matrix.type().isComplex() ? 2 : 1, columns.length, c -> copy(matrix, columns[c]), false);
    }

    public FloatMatrix narrowed() {
        return new FloatMatrix(rows, parts, count, source, true);
    }

    @Override
    public double[] column(int index) {
        double[] column = source.apply(index);
        for (int i = 0; single && i < column.length; i++) {
            column[i] = (float) column[i];
        }
        return column;
    }

    @Override
    public void write(String name, ZipWriter zip) throws IOException {
        NumberType real = single ? NumberType.FLOAT32 : NumberType.FLOAT64, type = parts == 1 ? real : real.complex();
        zip.beginFloats(name, Shape.of(rows, count), type);
        byte[] bytes = new byte[Math.multiplyExact(rows, type.bytes())];
        for (int j = 0; j < count; j++) {
            type.encode(column(j), rows * parts, ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN));
            zip.write(bytes);
        }
    }
}
