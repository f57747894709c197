package dev.starq;

import static dev.starq.ElementType.COMPLEX128;
import static dev.starq.ElementType.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransformTest {

    private final Random random = new Random(3);
    private final Arena arena = Arena.ofAuto();

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 7, 8, 12, 33})
    void namedTransformsAreOrthonormalAndNested(int n) {
        for (Transform whole : List.of(
                Transform.identity(n, n),
                Transform.dct(n, n),
                Transform.dft(n, n),
                Transform.haar(n, n),
                Transform.random(n, n, 5))) {
            Mat q = Ref.matrix(whole.matrix(arena));
            assertThat(q.orthogonalityDefect()).isLessThan(1e-14);
            if (n > 3) {
                assertThat(Ref.matrix(whole.leading(3).complement().matrix(arena))
                                .minus(q.columns(3, n))
                                .norm())
                        .isLessThan(1e-14);
            }
        }
    }

    /** Few tubes take the fast transform, many short ones the matrix. */
    @ParameterizedTest
    @CsvSource({
        "2, 2, 1",
        "6, 6, 40",
        "6, 3, 40",
        "64, 64, 3",
        "97, 97, 3",
        "97, 3, 700",
        "100, 51, 35",
        "256, 256, 70",
        "1009, 301, 2"
    })
    @Tag("slow")
    void cosineAndFourierFollowTheirFormulas(int n, int p, int rows) {
        Mat cosine = Mat.of(
                n, p, (t, k) -> Math.sqrt((k == 0 ? 1.0 : 2.0) / n) * Math.cos(Math.PI * (2 * t + 1) * k / (2 * n)));
        Mat.Entries angle = (t, k) -> 2 * Math.PI * (t * (k % 2 == 1 ? (k + 1) / 2 : -k / 2) % n) / n;
        Mat fourier = Mat.of(n, p, (t, k) -> Math.cos(angle.at(t, k)), (t, k) -> Math.sin(angle.at(t, k)))
                .times(1 / Math.sqrt(n));
        for (ElementType type : Setting.TYPES) {
            Ref a = Ref.random(rows, 1, n, type.isComplex(), random);
            assertApplies(Transform.dct(n, p), cosine, a, type);
            assertApplies(Transform.dft(n, p), fourier, a, type);
        }
    }

    private static void assertApplies(Transform transform, Mat q, Ref a, ElementType type) {
        StarAlgebra star = Setting.algebra(transform);
        Ref hat = a.tubes(q.adjoint());
        double tolerance = Math.max(1e-12, 20 * type.epsilon()) * a.norm();
        assertThat(Ref.of(star.forward(a.tensor(type))).minus(hat).norm()).isLessThan(tolerance);
        assertThat(Ref.of(star.project(a.tensor(type))).minus(hat.tubes(q)).norm())
                .isLessThan(tolerance);
    }

    @Test
    void thoseCasesLieOnBothSidesOfTheSwitch() {
        FourierBasis basis = new FourierBasis(FourierBasis.Kind.COSINE, 97, 97);
        assertThat(basis.isFast(3, 97 * 97)).isTrue();
        assertThat(basis.isFast(700, 97 * 3)).isFalse();
    }

    /** The matrix of these would take 3 GB or more, beyond the tests' heap. */
    @ParameterizedTest
    @ValueSource(ints = {20_000, 20_011, 32_768})
    @Tag("slow")
    void longTubesNeedNoSquareMatrix(int n) {
        Tensor a = Tensor.allocate(arena, FLOAT64, 2, 3, n)
                .copyFrom(random.doubles(6L * n).toArray());
        for (Transform transform : List.of(Transform.dct(n, n), Transform.dft(n, n), Transform.identity(n, n))) {
            Tensor restored =
                    Setting.algebra(transform).svd(a, Truncation.thin()).reconstruct();
            assertThat(TensorOps.of(arena).subtract(a, restored).norm()).isLessThan(1e-13 * a.norm());
        }
    }

    @Test
    void thePapersFirstRowsOfTheDftWorkAsAComplexQ() {
        Mat q = Mat.of(6, 2, (t, k) -> Math.cos(Math.PI * t * k / 3), (t, k) -> Math.sin(Math.PI * t * k / 3))
                .times(1 / Math.sqrt(6));
        Ref a = Ref.random(4, 3, 6, false, random);

        TensorSvd svd =
                Setting.algebra(Transform.orthonormal(Ref.tensor(q, true))).svd(a.tensor(FLOAT64), Truncation.thin());

        assertThat(svd.type()).isEqualTo(COMPLEX128);
        assertThat(Ref.of(svd.reconstruct()).minus(a.project(q)).norm()).isLessThan(1e-13);
        assertThat(svd.error().projection()).isCloseTo(a.minus(a.project(q)).norm() / a.norm(), within(1e-13));
    }

    @Test
    void aCallersQIsCheckedAndASlightDefectRepaired() {
        Mat q = Mat.orthonormal(9, 4, false, random);
        Tensor rounded = new Ref(List.of(q)).tensor(ElementType.FLOAT32);
        Mat repaired = Ref.matrix(Transform.orthonormal(rounded).matrix(arena));

        assertThat(repaired.orthogonalityDefect()).isLessThan(1e-14);
        assertThat(repaired.minus(q).norm()).isLessThan(1e-6);
        assertThatThrownBy(() -> Transform.orthonormal(Ref.tensor(q.times(1.01), false)))
                .hasMessageContaining("not orthonormal")
                .hasMessageContaining("0.02");
    }

    @Test
    void aBadlyConditionedMIsRefusedWithItsCondition() {
        Tensor m = Ref.tensor(Mat.withValues(3, 3, new double[] {1, 1, 1e-10}, false, random), false);
        assertThatThrownBy(() -> Transform.invertible(m)).hasMessageContaining("condition number is 1.0e+10");
        assertThatThrownBy(() -> Transform.invertible(Tensor.allocate(arena, FLOAT64, 3, 3, 1)))
                .hasMessageContaining("singular");
    }

    @Test
    void theDftKeepsPairsTogether() {
        assertThatThrownBy(() -> Transform.dft(8, 4)).hasMessageContaining("odd or 8");
        assertThatThrownBy(() -> Transform.dft(8, 8).leading(2)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void transformsAreValues() {
        assertThat(Transform.random(6, 3, 1))
                .isEqualTo(Transform.random(6, 3, 1))
                .hasSameHashCodeAs(Transform.random(6, 3, 1))
                .isNotEqualTo(Transform.random(6, 3, 2));
        assertThat(Transform.dct(6, 5).leading(3))
                .isEqualTo(Transform.dct(6, 3))
                .isNotEqualTo(Transform.dct(6, 3).scaled(2));
    }
}
