package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Random;

/** A random element type and orthonormal transform from a seed, and tensors with random strides to go with them. */
final class Setting {

    static final ElementType[] TYPES = {
        ElementType.FLOAT64, ElementType.FLOAT32, ElementType.COMPLEX128, ElementType.COMPLEX64
    };

    final Random random;
    final ElementType type;
    final int n3;
    final int p;
    final Transform transform;
    final Mat q;
    final StarAlgebra star;
    final TensorOps ops = TensorOps.of(Arena.ofAuto());
    /** For results of a few steps, relative to their norm. */
    final double tolerance;

    Setting(long seed) {
        this(seed, TYPES);
    }

    static Setting inDoublePrecision(long seed) {
        return new Setting(seed, ElementType.FLOAT64, ElementType.COMPLEX128);
    }

    private Setting(long seed, ElementType... types) {
        // Random's first numbers are alike for the small seeds that jqwik favours.
        random = new Random(seed * 0x9e3779b97f4a7c15L);
        type = types[random.nextInt(types.length)];
        n3 = 1 + random.nextInt(9);
        transform = pickTransform(1 + random.nextInt(n3));
        p = transform.p();
        q = Ref.matrix(transform.matrix(Arena.ofAuto()));
        star = algebra(transform);
        tolerance = 450 * type.epsilon();
    }

    static StarAlgebra algebra(Transform transform) {
        // Too small for some calls, and dirty.
        MemorySegment workspace = Arena.ofAuto().allocate(20_001).asSlice(1).fill((byte) -1);
        return StarAlgebra.of(transform, Arena.ofAuto(), Execution.allCores().withWorkspace(workspace));
    }

    private Transform pickTransform(int size) {
        return switch (random.nextInt(10)) {
            case 6, 7 -> alongAxes(size);
            case 8 -> Transform.learned(tensor(3, 4), size, Truncation.rank(1), Execution.onThreads(1));
            case 0 -> Transform.identity(n3, size);
            case 1 -> Transform.dct(n3, size);
            case 2 -> Transform.dft(n3, size == n3 ? size : size - 1 | 1);
            case 3 -> Transform.haar(n3, size);
            case 4 -> Transform.random(n3, size, random.nextLong());
            case 5 -> Transform.fitted(tensor(3, 4), size);
            default ->
                Transform.orthonormal(
                        Ref.tensor(Mat.orthonormal(n3, size, type.isComplex(), random), type.isComplex()));
        };
    }

    /** For a prime n3, the first axis has the length 1. */
    private Transform alongAxes(int size) {
        int first = n3 % 2 == 0 ? 2 : n3 % 3 == 0 ? 3 : 1, second = n3 / first;
        Transform slow = Transform.random(second, Math.min(second, size), random.nextLong());
        return Transform.alongAxes(
                type.isComplex() ? Transform.dft(first, first) : Transform.dct(first, 1 + random.nextInt(first)), slow);
    }

    /** Mostly small, and now and then beyond the route for small slices. */
    int size() {
        return random.nextInt(8) == 0 ? 25 + random.nextInt(10) : 1 + random.nextInt(7);
    }

    Tensor tensor() {
        return tensor(size(), size());
    }

    Tensor tensor(int n1, int n2) {
        return store(Ref.random(n1, n2, n3, type.isComplex(), random));
    }

    /** Modes in any order, with or without gaps, running either way, on or off the heap, conjugated or not. */
    Tensor store(Ref a) {
        int[] shape = {a.get(0).rows, a.get(0).cols, a.count()};
        long[] strides = new long[3];
        boolean plain = random.nextInt(3) == 0;
        int first = plain ? 0 : random.nextInt(3), turn = plain ? 1 : 1 + random.nextInt(2);
        long step = plain ? 1 : 1 + random.nextInt(2), offset = 0;
        for (int i = 0; i < 3; i++) {
            int mode = (first + i * turn) % 3;
            boolean reversed = !plain && random.nextInt(5) == 0;
            strides[mode] = reversed ? -step : step;
            offset += reversed ? step * (shape[mode] - 1) : 0;
            step *= shape[mode] + (plain ? 0 : random.nextInt(2));
        }
        MemorySegment memory = random.nextInt(4) == 0
                ? MemorySegment.ofArray(new byte[(int) step * type.bytes()])
                : Arena.ofAuto().allocate(step * type.bytes());
        Tensor view = Tensor.wrap(memory.fill((byte) -1), type, shape, strides, offset);
        return a.writeTo(type.isComplex() && random.nextInt(3) == 0 ? view.conjugate() : view);
    }

    void assertClose(Tensor actual, Tensor expected) {
        assertClose(actual, Ref.of(expected));
    }

    void assertClose(Tensor actual, Ref expected) {
        assertThat(actual.slices()).isEqualTo(expected.count());
        assertThat(Ref.of(actual).minus(expected).norm()).isLessThanOrEqualTo(tolerance * Math.max(1, expected.norm()));
    }

    static double distance(Tensor a, Tensor b) {
        return Ref.of(a).minus(Ref.of(b)).norm();
    }
}
