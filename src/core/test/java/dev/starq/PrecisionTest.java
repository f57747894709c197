package dev.starq;

import static dev.starq.ElementType.FLOAT32;
import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Long tubes, many rows and single precision, where rounding errors add up and real data comes near them. */
class PrecisionTest {

    private final Random random = new Random(12);
    private final Arena arena = Arena.ofAuto();

    @ParameterizedTest
    @CsvSource({"20, 30, 2000, 0.01", "1, 8, 20000, 0.05", "1000, 12, 50, 1e-5", "0, 12, 50, 2e-6"})
    @Tag("slow")
    void anErrorTargetIsMetOnNoiseAboveAMean(double mean, int n, int n3, double target) {
        Tensor a = Tensor.allocate(arena, FLOAT32, n, n, n3).setAll((_, _, _) -> mean + random.nextGaussian());
        TensorSvd svd = algebra(Transform.dct(n3, n3)).svd(a, Truncation.relativeError(target));

        assertThat(svd.error().relative()).isLessThanOrEqualTo(target);
        assertThat(error(svd.reconstruct(), a)).isLessThanOrEqualTo(target);
    }

    @Property(seed = "1", tries = 300)
    void anErrorTargetIsMetOrRefused(@ForAll long seed) {
        Setting s = new Setting(seed);
        double target = s.type.epsilon() * Math.pow(10, s.random.nextDouble(-2, 4));
        Tensor lowRank = s.star.multiply(s.tensor(9, 2), s.tensor(2, 30));
        Tensor a = s.ops.add(lowRank, s.ops.scale(s.star.project(s.tensor(9, 30)), 2 * target));
        Truncation truncation = Truncation.relativeError(target);
        try {
            TensorSvd svd = s.star.svd(a, s.random.nextBoolean() ? truncation : truncation.choosingP());
            assertThat(Setting.distance(svd.reconstruct(), a)).isLessThanOrEqualTo(target * a.norm());
        } catch (IllegalArgumentException e) {
            assertThat(e).hasMessageContaining("out of reach");
            assertThat(target).isLessThan(100 * s.type.epsilon());
        }
    }

    @Test
    void anEnergyTargetKeepsFaintValuesIfItNeedsThem() {
        Tensor a = Tensor.allocate(arena, FLOAT32, 8, 8, 5000).setAll((_, _, _) -> 1e3 + random.nextGaussian());
        TensorSvd svd = algebra(Transform.dct(5000, 5000)).svd(a, Truncation.energy(1 - 1e-7));
        assertThat(Math.pow(error(svd.reconstruct(), a), 2)).isBetween(0.99e-7, 1.001e-7);
    }

    @ParameterizedTest
    @CsvSource({"true, 20000, 1e-4", "false, 100000, 1e-9"})
    @Tag("slow")
    void theReportedErrorOfLongTubesIsTheMeasuredOne(boolean single, int n3, double tolerance) {
        Tensor a = Tensor.allocate(arena, single ? FLOAT32 : FLOAT64, 6, 6, n3)
                .setAll((_, _, _) -> random.nextInt(100) == 0 ? 1.5 : 0.7);
        for (Transform transform : List.of(Transform.dct(n3, 1), Transform.haar(n3, 3))) {
            TensorSvd svd = algebra(transform).svd(a, Truncation.rank(1));
            assertThat(svd.error().relative() / error(svd.reconstruct(), a)).isCloseTo(1, within(tolerance));
        }
    }

    @ParameterizedTest
    @CsvSource({"true, 20000, 5e-5", "true, 100000, 5e-5", "false, 100000, 1e-13"})
    @Tag("slow")
    void aConstantIsItsOwnProjection(boolean single, int n3, double tolerance) {
        Tensor a = Tensor.allocate(arena, single ? FLOAT32 : FLOAT64, 6, 6, n3).setAll((_, _, _) -> 0.7);
        assertThat(error(algebra(Transform.haar(n3, 2)).project(a), a)).isLessThan(tolerance);
        assertThat(error(algebra(Transform.dct(n3, 1)).project(a), a)).isLessThan(tolerance);
    }

    @ParameterizedTest
    @CsvSource({"true, 5e-5", "false, 1e-13"})
    void aProductOverManyRowsKeepsItsDigits(boolean single, double tolerance) {
        Tensor a = Tensor.allocate(arena, single ? FLOAT32 : FLOAT64, 200_000, 2, 1)
                .setAll((_, _, _) -> 0.7);
        double entry = a.get(0, 0, 0),
                sum =
                        TensorOps.of(arena)
                                .facewiseProduct(a.transposeSlices(), a)
                                .get(1, 0, 0);
        assertThat(sum / (200_000 * entry * entry)).isCloseTo(1, within(tolerance));
    }

    @ParameterizedTest
    @ValueSource(ints = {100_000, 200_000})
    void aLineIsFittedToManyPoints(int points) {
        Tensor a = Tensor.allocate(arena, FLOAT32, points, 2, 1).setAll((i, j, _) -> j == 0 ? 1 : 200.0 * i / points);
        Tensor b = Tensor.allocate(arena, FLOAT32, points, 1, 1).setAll((i, _, _) -> 3 + 0.02 * a.get(i, 1, 0));
        assertThat(algebra(Transform.identity(1, 1)).leastSquares(a, b).toDoubleArray())
                .containsExactly(new double[] {3, 0.02}, within(1e-6));
    }

    @Test
    @Tag("slow")
    void uniformTubesAreSolvedUnderTheTProduct() {
        StarAlgebra star = algebra(Transform.tProduct(4096));
        Tensor a = Tensor.allocate(arena, FLOAT32, 8, 8, 4096).setAll((_, _, _) -> random.nextDouble());
        Tensor x = Tensor.allocate(arena, FLOAT32, 8, 2, 4096).setAll((_, _, _) -> random.nextGaussian());
        Tensor b = star.multiply(a, x);

        assertThat(error(star.leastSquares(a, b), x)).isLessThan(1e-5);
        assertThat(error(star.solve(a, b), x)).isLessThan(1e-5);
        assertThat(error(star.multiply(star.inverse(a), b), x)).isLessThan(1e-5);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 14, 40})
    void hilbertsMatrixLeavesATinyResidual(int n) {
        Mat hilbert = Mat.of(n, n, (i, j) -> 1.0 / (i + j + 1)), b = hilbert.times(Mat.of(n, 1, (_, _) -> 1));
        Tensor x = algebra(Transform.identity(1, 1)).leastSquares(Ref.tensor(hilbert, false), Ref.tensor(b, false));
        assertThat(hilbert.times(Ref.matrix(x)).minus(b).norm()).isLessThan(n * Math.ulp(1.0) * b.norm());
    }

    @Property(seed = "2", tries = 60)
    @net.jqwik.api.Tag("slow")
    void aProductKeepsItsRankWhateverTheTubesLength(@ForAll long seed) {
        Random choices = new Random(seed * 0x9e3779b97f4a7c15L);
        ElementType type = Setting.TYPES[choices.nextInt(4)];
        int n3 = 1 << choices.nextInt(10), n = 3 + choices.nextInt(30), rank = 1 + choices.nextInt(n - 2);
        StarAlgebra star = algebra(List.of(Transform.dct(n3, n3), Transform.tProduct(n3), Transform.haar(n3, n3))
                .get(choices.nextInt(3)));
        Tensor left = Ref.random(2 * n, rank, n3, type.isComplex(), choices).tensor(type);
        Tensor right = Ref.random(rank, n + 2, n3, type.isComplex(), choices).tensor(type);

        assertThat(star.multirank(star.multiply(left, right))).containsOnly(rank);
    }

    @Test
    void theSignRuleHoldsAfterRounding() {
        Tensor a = Tensor.allocate(arena, FLOAT32, 5, 5, 1)
                .setAll((i, j, _) -> i == j ? 2 : Math.abs(i - j) == 1 ? -1 : 0);
        Tensor v = algebra(Transform.identity(1, 1)).svd(a, Truncation.thin()).rightVectors(0);
        assertThat(v.range(Mode.TWO, 1, 2).toDoubleArray())
                .containsExactly(new double[] {0.5, -0.5, 0, 0.5, -0.5}, within(1e-7));
    }

    private StarAlgebra algebra(Transform transform) {
        return StarAlgebra.of(transform, arena);
    }

    /** In double precision, whatever the type. */
    private static double error(Tensor actual, Tensor expected) {
        double[] x = actual.toDoubleArray(), y = expected.toDoubleArray();
        return Math.sqrt(IntStream.range(0, x.length)
                        .mapToDouble(i -> (x[i] - y[i]) * (x[i] - y[i]))
                        .sum()
                / Arrays.stream(y).map(entry -> entry * entry).sum());
    }
}
