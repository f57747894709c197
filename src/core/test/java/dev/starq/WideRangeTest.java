package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.methods.Recovery;
import dev.starq.methods.Tcam;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tensors whose numbers differ by many orders of magnitude. */
class WideRangeTest {
    private final Arena arena = Arena.ofAuto();

    @ParameterizedTest
    @CsvSource({"32, 2e6, 1e6, 1, 3", "32, 1e6, 0, 0, 1", "64, 2e16, 1e16, 1, 3", "64, 2e-30, 1e-30, 1, 3"})
    void rowsInDifferentUnitsAreRegular(int bits, double a, double b, double c, double d) {
        ElementType type = bits == 32 ? ElementType.FLOAT32 : ElementType.FLOAT64;
        for (Transform transform : List.of(Transform.identity(1, 1), Transform.tProduct(3), Transform.dct(4, 4))) {
            StarAlgebra star = StarAlgebra.of(transform, arena);
            int n3 = transform.length();
            Tensor matrix = Tensor.allocate(arena, type, 2, 2, n3)
                    .setAll((i, j, k) -> k > 0 ? 0 : i == 0 ? j == 0 ? a : b : j == 0 ? c : d);
            Tensor x = Tensor.allocate(arena, type, 2, 1, n3).setAll((_, _, k) -> k + 1),
                    right = star.multiply(matrix, x);
            double tolerance = type == ElementType.FLOAT32 ? 1e-4 : 1e-12;
            assertThat(star.solve(matrix, right).toDoubleArray()).containsExactly(x.toDoubleArray(), within(tolerance));
            assertThat(star.leastSquares(matrix, right).toDoubleArray())
                    .containsExactly(x.toDoubleArray(), within(tolerance));
            assertThat(star.multiply(star.inverse(matrix), right).toDoubleArray())
                    .containsExactly(x.toDoubleArray(), within(tolerance));
        }
    }

    @Test
    void aMatrixThatIsSingularInAnyUnitsIsRefusedWithAWayOut() {
        Tensor a = Tensor.allocate(arena, ElementType.FLOAT64, 2, 2, 1).copyFrom(new double[] {2e16, 2, 1e16, 1});
        assertThatThrownBy(() -> StarAlgebra.of(Transform.identity(1, 1), arena).inverse(a))
                .hasMessageContainingAll("singular", "withTolerance");
    }

    @ParameterizedTest
    @CsvSource({"64, 1e6, 0", "64, 1e20, 0", "64, 9.96921e36, 0", "32, 100, 0.02", "32, 1e9, 0.02"})
    void outliersOfAnySizeAreSeparated(int bits, double size, double share) {
        ElementType type = bits == 32 ? ElementType.FLOAT32 : ElementType.FLOAT64;
        Random random = new Random(1);
        Tensor low = lowRank(type, 0),
                a = lowRank(type, 0).setAll((i, j, k) -> random.nextDouble() < share ? size : low.get(i, j, k));
        a.set(3, 4, 5, size);
        Recovery.Result result = recovery().separate(a);
        assertThat(result.converged()).isTrue();
        assertThat(result.lowRank().toDoubleArray())
                .containsExactly(low.toDoubleArray(), within(type == ElementType.FLOAT32 ? 1e-2 : 1e-5));
    }

    @ParameterizedTest
    @CsvSource({"64, 0", "64, 1e8", "32, 1e5"})
    void aLargeMeanDoesNotEndACompletionInSilence(int bits, double mean) {
        ElementType type = bits == 32 ? ElementType.FLOAT32 : ElementType.FLOAT64;
        Random random = new Random(1);
        Tensor low = lowRank(type, mean),
                a = lowRank(type, mean).setAll((i, j, k) -> random.nextDouble() < 0.3 ? Double.NaN : low.get(i, j, k));
        Recovery.Result result = recovery().complete(a);
        double rmse = TensorOps.of(arena).subtract(result.lowRank(), low).norm() / Math.sqrt(30 * 30 * 12);
        assertThat(rmse).isLessThan(result.warnings().isEmpty() ? 0.01 : 0.5);
        assertThat(result.warnings().isEmpty() || type == ElementType.FLOAT32).isTrue();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1e9 / 3})
    void aConstantTensorHasNoComponent(double value) {
        Tensor a = Tensor.allocate(arena, ElementType.FLOAT64, 3000, 4, 3).setAll((_, _, _) -> value);
        assertThat(Tcam.fit(a, 1, Transform.dct(3, 3), arena, Execution.onThreads(1))
                        .explained())
                .containsOnly(0);
    }

    private Recovery recovery() {
        return Recovery.of(Transform.tProduct(12), arena, Execution.onThreads(1));
    }

    private Tensor lowRank(ElementType type, double mean) {
        return Tensor.allocate(arena, type, 30, 30, 12)
                .setAll((i, j, k) -> mean + 2 + Math.sin(0.3 * i + 1) * Math.cos(0.2 * j) * (1 + Math.sin(0.5 * k)));
    }
}
