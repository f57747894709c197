package dev.starq.examples;

import dev.starq.ElementType;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import java.lang.foreign.Arena;
import java.util.Random;

/** Fills in missing entries of a tensor of low rank, by thresholding its singular values again and again. */
public final class FillMissing {

    private FillMissing() {}

    public static void main(String[] args) {
        int n = 40, n3 = 16;
        Transform dct = Transform.dct(n3, n3);
        Random random = new Random(1);
        try (Arena arena = Arena.ofShared()) {
            StarAlgebra star = StarAlgebra.of(dct, arena);
            Tensor thin =
                    Tensor.allocate(arena, ElementType.FLOAT64, n, 2, n3).setAll((_, _, _) -> random.nextGaussian());
            Tensor truth = star.multiply(thin, star.transpose(thin));
            Tensor seen = Tensor.allocate(arena, ElementType.FLOAT64, n, n, n3)
                    .setAll((i, j, k) -> random.nextBoolean() ? truth.get(i, j, k) : Double.NaN);

            Tensor guess = Tensor.allocate(arena, ElementType.FLOAT64, n, n, n3);
            double tau = 30;
            for (int round = 0; round < 120; round++, tau *= 0.93) {
                guess.setAll((i, j, k) -> Double.isNaN(seen.get(i, j, k)) ? guess.get(i, j, k) : seen.get(i, j, k));
                // An arena for each round frees its result.
                try (Arena step = Arena.ofShared()) {
                    guess.copyFrom(star.withAllocator(step).threshold(guess, tau));
                }
            }
            System.out.println(
                    "error " + TensorOps.of(arena).subtract(guess, truth).norm() / truth.norm());
        }
    }
}
