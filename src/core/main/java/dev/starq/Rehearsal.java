package dev.starq;

import java.lang.foreign.Arena;
import java.util.List;
import java.util.SplittableRandom;

/** Small jobs on throwaway data, which get the code around the kernels loaded and compiled. */
final class Rehearsal {

    /** So many rounds get the loops around the kernels out of the interpreter. */
    private static final int ROUNDS = 3;

    private Rehearsal() {}

    static void run() {
        Execution alone = Execution.onThreads(1);
        for (ElementType type : List.of(ElementType.FLOAT64, ElementType.FLOAT32, ElementType.COMPLEX128)) {
            try (Arena arena = Arena.ofConfined()) {
                Tensor a = noise(arena, type, 64, 56, 20), small = noise(arena, type, 4, 4, 40);
                for (int round = 0; round < (type == ElementType.FLOAT64 ? ROUNDS : 1); round++) {
                    try (Arena results = Arena.ofConfined()) {
                        StarAlgebra star = StarAlgebra.of(Transform.fitted(a, 16, alone), results, alone);
                        star.svd(a, round % 4 == 1 ? Truncation.energy(0.5) : Truncation.rank(10))
                                .reconstruct();
                        star.multiply(a, a.range(Mode.TWO, 0, 16).range(Mode.ONE, 0, 56));
                        StarAlgebra.of(Transform.dct(40, 40), results, alone).svd(small, Truncation.thin());
                    }
                }
            }
        }
    }

    private static Tensor noise(Arena arena, ElementType type, int n1, int n2, int n3) {
        SplittableRandom random = new SplittableRandom(1);
        double[] values = new double[n1 * n2 * n3 * type.element.parts()];
        for (int i = 0; i < values.length; i++) {
            values[i] = random.nextDouble(-1, 1);
        }
        return Tensor.allocate(arena, type, n1, n2, n3).copyFrom(values);
    }
}
