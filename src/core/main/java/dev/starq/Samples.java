package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Entrywise;
import java.lang.foreign.MemorySegment;

/** Tensors over Java arrays, and from them. */
final class Samples {

    private Samples() {}

    /** Returns a view of an array that has just the numbers of a tensor. */
    static Tensor exactly(MemorySegment array, ElementType type, int n1, int n2, int n3) {
        Layout layout = Layout.columnMajor(n1, n2, n3);
        if ((double) n1 * n2 * n3 * type.bytes() != array.byteSize()) {
            throw new IllegalArgumentException("a " + layout.shape() + " " + type + " tensor takes "
                    + layout.count() * type.element.parts() + " numbers, but the array has "
                    + array.byteSize() / type.real().bytes());
        }
        return new Tensor(array, type, layout);
    }

    /** Overwrites a tensor with so many real numbers. */
    static Tensor fill(Tensor out, int length, Entrywise.Source source) {
        Require.output("the target", out, out.type(), out.rows(), out.columns(), out.slices());
        if (length != out.elementCount()) {
            throw new IllegalArgumentException(
                    "a " + out + " tensor takes " + out.elementCount() + " numbers, but the array has " + length);
        }
        if (length > 0) {
            Batch parts =
                    (out.type().isComplex() ? Compute.zero(out, Workers.ALONE).realPart() : out).batch();
            Entrywise.fill(parts, source);
        }
        return out;
    }
}
