package dev.starq;

import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Kinds of input that broke other numerical libraries. */
class HardCasesTest {

    private static final List<Truncation> TRUNCATIONS = List.of(
            Truncation.full(),
            Truncation.thin(),
            Truncation.rank(2),
            Truncation.energy(0.9),
            Truncation.energy(1).choosingP(),
            Truncation.relativeError(0.8).choosingP(),
            Truncation.compressionRatio(1.2).choosingP());

    private final Random random = new Random(11);
    private final Arena arena = Arena.ofAuto();
    private final TensorOps ops = TensorOps.of(arena);

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY})
    void whatIsNotFiniteIsRefusedByIndex(double bad) {
        Tensor a = random(5, 4, 3), u = zeros(5, 1, 3);
        a.set(4, 3, 2, bad);
        String message = bad + " at (4, 3, 2)";

        assertThatThrownBy(() -> Setting.algebra(Transform.identity(3, 1)).svd(a, Truncation.thin()))
                .hasMessageContaining(message);
        assertThatThrownBy(() -> Transform.fitted(a, 2)).hasMessageContaining(message);
        assertThatThrownBy(() -> ops.hosvd(a, 1, 1, 1)).hasMessageContaining(message);
        assertThatThrownBy(() -> ops.facewiseSvdInto(a, u, zeros(1, 1, 3), zeros(4, 1, 3)))
                .hasMessageContaining(message);
        assertThat(u.norm()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {64, 300})
    void anAlmostConstantMatrixHasRankTwo(int n) {
        Tensor a = Ref.tensor(Mat.of(n, n, (i, j) -> i == 1 && j == 2 ? 1.01 : 0.9), false);
        assertThat(Setting.algebra(Transform.identity(1, 1)).rank(a)).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 30})
    void constantTubesUnderTheDctHaveOrthonormalFactors(int n) {
        Mat slice = Mat.random(n, n - 1, false, random);
        Tensor a = Ref.of(5, _ -> slice).tensor(FLOAT64);
        StarAlgebra star = Setting.algebra(Transform.dct(5, 5));
        TensorSvd svd = star.svd(a, Truncation.full());

        assertThat(star.multirank(a)).containsExactly(n - 1, 0, 0, 0, 0);
        for (int k = 0; k < 5; k++) {
            assertThat(Ref.matrix(svd.leftVectors(k)).orthogonalityDefect()).isLessThan(1e-13);
            assertThat(Ref.matrix(svd.rightVectors(k)).orthogonalityDefect()).isLessThan(1e-13);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 30})
    void zerosGoThroughEverything(int n) {
        Tensor a = zeros(n, n + 1, 4);
        for (Transform transform : List.of(Transform.fitted(a, 3), Transform.dft(4, 3), Transform.identity(4, 4))) {
            StarAlgebra star = Setting.algebra(transform);
            for (Truncation truncation : TRUNCATIONS) {
                TensorSvd svd = star.svd(a, truncation);
                assertThat(new double[] {
                            svd.error().relative(),
                            svd.reconstruct().norm(),
                            svd.s().norm()
                        })
                        .containsOnly(0);
                assertThat(svd.u().norm() + svd.v().norm() + svd.compressionRatio())
                        .isFinite();
            }
            assertThat(new double[] {
                        star.rank(a),
                        star.pseudoInverse(a).norm(),
                        star.qr(a).r().norm(),
                        star.nuclearNorm(a),
                        star.spectralNorm(a),
                        star.threshold(a, 1).norm(),
                        star.errors(a).at(1, 1).relative()
                    })
                    .containsOnly(0);
        }
        assertThat(ops.hosvd(a, 2, 2, 2).error().relative()
                        + ops.stackedSvd(a, 2).reconstruct().norm())
                .isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 40})
    void aRankBeyondTheDataGetsAUnitVector(int n) {
        Tensor a = Ref.tensor(Mat.random(n, 2, false, random).times(Mat.random(2, n, false, random)), false);
        TensorSvd svd = Setting.algebra(Transform.identity(1, 1)).svd(a, Truncation.rank(3));

        assertThat(Ref.matrix(svd.leftVectors(0)).orthogonalityDefect()).isLessThan(1e-13);
        assertThat(svd.singularValues(0)[2]).isLessThan(1e-14 * a.norm());
    }

    @Test
    void hosvdBeyondTheRankIsExact() {
        Mat outer = Mat.random(6, 1, false, random).times(Mat.random(1, 5, false, random));
        Tensor a = Ref.of(4, k -> outer.times(k + 1)).tensor(FLOAT64);
        assertThat(ops.hosvd(a, 3, 3, 3).error().relative()).isLessThan(2e-15);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e200, 1e-200})
    void scaleChangesNoErrorAndNoRank(double scale) {
        for (Tensor a : List.of(random(6, 7, 5), random(30, 27, 5))) {
            Tensor scaled = ops.scale(a, scale);
            assertThat(scaled.norm() / scale).isCloseTo(a.norm(), within(1e-13));
            for (Truncation truncation : TRUNCATIONS) {
                TensorSvd expected = Setting.algebra(Transform.fitted(a, 4)).svd(a, truncation);
                TensorSvd svd = Setting.algebra(Transform.fitted(scaled, 4)).svd(scaled, truncation);
                assertThat(svd.multirank()).isEqualTo(expected.multirank());
                assertThat(svd.error().relative()).isCloseTo(expected.error().relative(), within(1e-12));
                assertThat(svd.singularValues(0)[0] / scale).isCloseTo(expected.singularValues(0)[0], within(1e-11));
            }
        }
    }

    @Test
    void argumentsOutOfRangeAreNamed() {
        Tensor a = random(4, 3, 5);
        assertThatThrownBy(() -> Transform.fitted(a, 6)).hasMessage("p must be from 1 to 5, but is 6");
        assertThatThrownBy(() -> Setting.algebra(Transform.dct(5, 2)).svd(a, Truncation.rank(4)))
                .hasMessage("rank must be from 1 to 3, but is 4");
        assertThatThrownBy(() -> ops.hosvd(a, 1, 4, 1)).hasMessage("k2 must be from 1 to 3, but is 4");
        assertThatThrownBy(() -> Setting.algebra(Transform.dct(5, 2)).svd(a, Truncation.compressionRatio(50)))
                .hasMessageContaining("the most is 3.52941");
    }

    @Test
    void threadsChangeNoBit() {
        Tensor a = random(70, 90, 40);
        for (Truncation truncation : List.of(Truncation.rank(7), Truncation.thin(), Truncation.energy(0.5))) {
            assertThat(compress(a, truncation, 2))
                    .isEqualTo(compress(a, truncation, 1))
                    .isEqualTo(compress(a, truncation, 5));
        }
    }

    private List<Object> compress(Tensor a, Truncation truncation, int threads) {
        Execution execution = Execution.onThreads(threads);
        TensorSvd svd = StarAlgebra.of(Transform.fitted(a, 25, execution), arena, execution)
                .svd(a, truncation);
        return List.of(
                svd.error().relative(),
                svd.u().segment().asByteBuffer(),
                svd.reconstruct().segment().asByteBuffer());
    }

    @Test
    void spatialFactorsMultiplyBackUnderANonSymmetricM() {
        Tensor a = random(4, 3, 5);
        StarAlgebra star = Setting.algebra(Transform.invertible(random(5, 5, 1)));
        TensorSvd svd = star.svd(a, Truncation.full());
        assertThat(Setting.distance(star.multiply(star.multiply(svd.u(), svd.s()), star.transpose(svd.v())), a))
                .isLessThan(1e-12);
    }

    @Test
    void oneSliceOfALargeTensorIsBuiltInStrips() {
        Tensor a = zeros(90, 110, 130).copyFrom(random.doubles(90 * 110 * 130).toArray());
        for (Transform transform : List.of(Transform.dct(130, 130), Transform.random(130, 120, 1))) {
            TensorSvd svd = Setting.algebra(transform).svd(a, Truncation.rank(2));
            assertThat(Setting.distance(
                            svd.reconstructSlice(77), svd.reconstruct().slice(77)))
                    .isLessThan(1e-12);
        }
    }

    @Test
    void equalValuesGoToTheEarlierSlice() {
        Tensor a = Ref.of(4, _ -> Mat.identity(2)).tensor(FLOAT64);
        assertThat(Setting.algebra(Transform.identity(4, 4))
                        .svd(a, Truncation.energy(3 / 8.0))
                        .multirank())
                .containsExactly(2, 1, 0, 0);
    }

    private Tensor random(int n1, int n2, int n3) {
        return Ref.random(n1, n2, n3, false, random).tensor(FLOAT64);
    }

    private Tensor zeros(int n1, int n2, int n3) {
        return Tensor.allocate(arena, FLOAT64, n1, n2, n3);
    }
}
