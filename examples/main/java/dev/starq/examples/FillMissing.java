package dev.starq.examples;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.methods.Recovery;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.Random;

/** Fills the gaps of a cube, and tells from cells that it held back how good the filling is. */
public final class FillMissing {

    private FillMissing() {}

    public static void main(String[] args) {
        Random random = new Random(1);
        try (Arena arena = Arena.ofShared()) {
            // Your data goes here, with NaN in the gaps.
            Tensor cube = Tensor.allocate(arena, ElementType.FLOAT64, 60, 50, 24)
                    .setAll((i, j, k) ->
                            random.nextBoolean() ? Double.NaN : 20 + Math.sin(i / 7.0 + k / 4.0) * Math.cos(j / 9.0));
            Recovery recovery = Recovery.of(Transform.dct(cube.slices(), cube.slices()), arena, Execution.allCores());

            // The gaps have no truth to compare with, so a trial hides a tenth of the known cells too.
            Tensor fewer =
                    like(cube, arena).setAll((i, j, k) -> random.nextInt(10) == 0 ? Double.NaN : cube.get(i, j, k));
            Tensor trial = recovery.complete(fewer).lowRank();
            double rmse = Math.sqrt(
                    Arrays.stream(TensorOps.of(arena).subtract(trial, cube).toDoubleArray())
                            .filter(miss -> Math.abs(miss) > 0)
                            .map(miss -> miss * miss)
                            .average()
                            .orElse(0));

            Recovery.Result result = recovery.complete(cube);
            result.warnings().forEach(System.err::println);
            System.out.println("rounds " + result.rounds());
            System.out.println("first cell " + result.lowRank().get(0, 0, 0));
            System.out.println("error " + rmse + " (the RMSE to expect in the gaps)");
        }
    }

    private static Tensor like(Tensor a, Arena arena) {
        return Tensor.allocate(arena, a.type(), a.rows(), a.columns(), a.slices());
    }
}
