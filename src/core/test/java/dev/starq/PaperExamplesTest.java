package dev.starq;

import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import org.junit.jupiter.api.Test;

class PaperExamplesTest {

    private static final double ROOT = Math.sqrt(2);

    /** The identity is a U3 of this tensor, whose two mode-3 singular values are equal; Haar does better. */
    @Test
    void u3NeedNotMinimiseTheWholeError() {
        Tensor a = Tensor.allocate(Arena.ofAuto(), FLOAT64, 2, 2, 2).copyFrom(1, 0, 0, 1, 1, 0, 0, -1);
        assertThat(squaredErrors(a, Transform.identity(2, 1))).containsExactly(new double[] {1, 2}, within(1e-14));
        assertThat(squaredErrors(a, Transform.haar(2, 1))).containsExactly(new double[] {0, 2}, within(1e-14));
    }

    @Test
    void theAppendixProductSplitsAsPrinted() {
        Mat h4 = Mat.ofRows(
                        new double[] {1, 1, 1, 1},
                        new double[] {1, 1, -1, -1},
                        new double[] {ROOT, -ROOT, 0, 0},
                        new double[] {0, 0, ROOT, -ROOT})
                .times(0.5);
        Transform m = Transform.invertible(Ref.tensor(h4.transpose(), false));
        StarAlgebra starQ = Setting.algebra(m.leading(2));
        Tensor a = tube(2, 4, 6, 8), b = tube(1, -1, 1, 0);

        assertThat(Ref.matrix(Transform.haar(4, 4).matrix(Arena.ofAuto()))
                        .minus(h4.transpose())
                        .norm())
                .isLessThan(1e-15);
        assertTube(Setting.algebra(m).multiply(a, b), 2, 4, 3, 8);
        assertTube(starQ.multiply(a, b), 3, 3, 3, 0);
        assertTube(
                Setting.algebra(Transform.orthonormal(Ref.tensor(h4.columns(2, 4), false)))
                        .multiply(a, b),
                -1,
                1,
                0,
                8);
        assertTube(starQ.project(a), 3, 3, 6, 0);
        assertTube(starQ.project(b), 0, 0, 1, 0);
    }

    @Test
    void equalStorageRanksAreTheLargestThatFit() {
        int n1 = 120, n2 = 160;
        for (int p : new int[] {10, 50}) {
            for (int k : new int[] {5, 20}) {
                int budget = k * p * (n1 + n2),
                        wide = Tucker.equalStorageRank(n1, n2, k, p),
                        square = Tucker.equalStorageSquareRank(n1, n2, k, p);
                assertThat(wide == 1 || n1 * wide * p + n1 * n1 + n2 * wide <= budget)
                        .isTrue();
                assertThat(n1 * (wide + 1) * p + n1 * n1 + n2 * (wide + 1)).isGreaterThan(budget);
                assertThat(budget)
                        .isBetween(
                                square * square * p + (n1 + n2) * square,
                                (square + 1) * (square + 1) * p + (n1 + n2) * (square + 1) - 1);
            }
        }
    }

    private static double[] squaredErrors(Tensor a, Transform transform) {
        ApproximationError error =
                Setting.algebra(transform).svd(a, Truncation.rank(1)).error();
        return new double[] {
            Math.pow(error.truncation() * error.norm(), 2), Math.pow(error.projection() * error.norm(), 2)
        };
    }

    private static Tensor tube(double... values) {
        return Tensor.allocate(Arena.ofAuto(), FLOAT64, 1, 1, values.length).copyFrom(values);
    }

    private static void assertTube(Tensor actual, double... expected) {
        assertThat(actual.toDoubleArray()).containsExactly(expected, within(1e-14));
    }
}
