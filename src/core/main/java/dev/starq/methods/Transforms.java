package dev.starq.methods;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;

/** What the methods need to know of a transform. */
final class Transforms {

    private Transforms() {}

    /** Returns a transform scaled to orthonormal columns. The methods give the same results at any scale of the transform. */
    static Transform unit(Transform transform) {
        if (!transform.isOrthogonal()) {
            throw new IllegalArgumentException("this method needs an orthogonal transform, not " + transform);
        }
        try (Arena arena = Arena.ofConfined()) {
            Tensor first = Tensor.allocate(arena, ElementType.FLOAT64, 1, 1, transform.p());
            first.set(0, 0, 0, 1);
            double length = StarAlgebra.of(transform, arena, Execution.onThreads(1))
                    .back(first)
                    .norm();
            return Math.abs(length - 1) < 1e-12 ? transform : transform.scaled(length);
        }
    }

    /** Returns the type of the algebra's results for a tensor, whose shape it checks. */
    static ElementType resultType(Transform transform, Tensor a) {
        if (a.elementCount() == 0 || a.slices() != transform.length()) {
            throw new IllegalArgumentException(
                    "a is " + a + ", but " + transform + " takes " + transform.length() + " slices that are not empty");
        }
        try (Arena arena = Arena.ofConfined()) {
            return StarAlgebra.of(transform, arena, Execution.onThreads(1))
                    .project(Tensor.allocate(arena, a.type(), 1, 1, a.slices()))
                    .type();
        }
    }

    /** Returns a copy in a type. A real one gets the real part. */
    static Tensor copy(Tensor a, ElementType type, SegmentAllocator allocator) {
        return Tensor.allocate(allocator, type, a.rows(), a.columns(), a.slices())
                .copyFrom(type.isComplex() ? a : a.realPart());
    }
}
