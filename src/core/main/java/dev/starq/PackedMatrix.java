package dev.starq;

import dev.starq.kernels.Element;
import java.io.Serializable;

/** A matrix on its way to another JVM. */
@SuppressWarnings("ArrayRecordComponent") // A message, never compared.
record PackedMatrix(Element element, int rows, int columns, double[] entries) implements Serializable {

    static PackedMatrix of(Tensor matrix) {
        return new PackedMatrix(matrix.type().element, matrix.rows(), matrix.columns(), matrix.toDoubleArray());
    }

    Tensor unpack() {
        return Scratch.onHeap(ElementType.of(element), rows, columns, 1).copyFrom(entries);
    }
}
