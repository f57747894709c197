package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class HermitianProperties {

    private final Arena arena = Arena.ofAuto();
    private final TensorOps ops = TensorOps.of(arena);

    /** X X' + shift I in the algebra of a setting. */
    private static Tensor gram(Setting s, int n, int columns, double shift) {
        Tensor x = s.tensor(n, columns);
        return s.ops.combine(1, s.star.multiply(x, s.star.transpose(x)), shift, s.star.identity(s.type, n));
    }

    @Property(seed = "1", tries = 200)
    void choleskyIsLowerTriangularAndMultipliesBack(@ForAll long seed) {
        Setting s = new Setting(seed);
        int n = s.size();
        Tensor a = s.store(Ref.of(gram(s, n, n, 1))), l = s.star.cholesky(a);

        s.assertClose(a, Ref.of(l).star(Ref.of(s.star.transpose(l)), s.q));
        for (int j = 0; j < n; j++) {
            assertThat(l.range(Mode.TWO, j, j + 1).range(Mode.ONE, 0, j).norm()).isZero();
        }
    }

    @Property(seed = "2", tries = 200)
    void theEigenvectorsAreUnitaryAndMultiplyBack(@ForAll long seed, @ForAll boolean definite) {
        Setting s = new Setting(seed);
        int n = s.size();
        Tensor a = gram(s, n, definite ? n : s.size(), definite ? 1 : -n);
        TensorEigen eigen = s.star.eigen(a);
        Ref adjoint = Ref.of(s.star.transpose(eigen.v()));

        s.assertClose(a, Ref.of(eigen.v()).star(Ref.of(eigen.d()), s.q).star(adjoint, s.q));
        s.assertClose(s.star.identity(s.type, n), adjoint.star(Ref.of(eigen.v()), s.q));
        for (int k = 0; k < s.p; k++) {
            assertThat(Arrays.stream(eigen.eigenvalues(k)).map(value -> -value).toArray())
                    .hasSize(n)
                    .isSorted();
        }
    }

    @Property(seed = "3", tries = 200)
    void aSemidefiniteTensorHasARoot(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = gram(s, s.size(), s.size(), 0);
        Ref root = Ref.of(s.star.function(a, Math::sqrt));

        s.assertClose(a, root.star(root, s.q));
    }

    @Property(seed = "4", tries = 100)
    void facewiseFunctionsActOnKnownEigenvalues(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        int n = s.random.nextInt(5) == 0 ? 70 : s.size();
        Mat v = Mat.orthonormal(n, n, s.type.isComplex(), s.random);
        // Values repeat, and come with their negatives.
        double[] values =
                s.random.ints(n, -2, 3).sorted().mapToDouble(value -> -value).toArray();
        Tensor a = s.store(Ref.of(2, _ -> v.times(Mat.diagonal(values)).times(v.adjoint())));
        Tensor out = s.store(Ref.of(a)), found = Tensor.allocate(arena, ElementType.FLOAT64, n, 1, 2);

        assertThat(ops.facewiseFunctionInto(a, Math::exp, out)).containsOnly(SliceStatus.OK);
        s.assertClose(
                out,
                Ref.of(
                        2,
                        _ -> v.times(Mat.diagonal(
                                        Arrays.stream(values).map(Math::exp).toArray()))
                                .times(v.adjoint())));
        assertThat(ops.facewiseEigenInto(a, found, out)).containsOnly(SliceStatus.OK);
        assertThat(found.slice(1).toDoubleArray()).containsExactly(values, within(1e-12));
        s.assertClose(ops.facewiseProduct(a, out), Ref.of(out).facewise(Ref.of(2, _ -> Mat.diagonal(values))));
    }

    @Test
    void aDefiniteMatrixKeepsItsSmallEigenvaluesAtAnyScale() {
        for (double scale : new double[] {1e-200, 1, 2, 1e200}) {
            Tensor a = Tensor.wrap(new double[] {scale, 0, 0, 1e-20 * scale}, 2, 2, 1), out = ops.scale(a, 0);

            ops.facewiseFunctionInto(a, Math::log, out);
            assertThat(out.get(1, 1, 0)).isCloseTo(Math.log(1e-20 * scale), within(1e-12));
            ops.facewiseCholeskyInto(a, out);
            assertThat(out.get(1, 1, 0) / Math.sqrt(scale)).isCloseTo(1e-10, within(1e-25));
        }
    }

    @Test
    void eachBadSliceGetsItsStatusAndTheOthersTheirResults() {
        Tensor a = Tensor.wrap(new double[] {4, 2, 2, 2, 1, Double.NaN, 0, 1, 1, 5, 0, 1, 1, 2, 2, 1}, 2, 2, 4);
        Tensor out = ops.scale(a, 0);

        assertThat(ops.facewiseCholeskyInto(a, out))
                .containsExactly(
                        SliceStatus.OK,
                        SliceStatus.NOT_FINITE,
                        SliceStatus.NOT_HERMITIAN,
                        SliceStatus.NOT_POSITIVE_DEFINITE);
        assertThat(out.slice(0).toDoubleArray()).containsExactly(new double[] {2, 1, 0, 1}, within(1e-15));
        assertThat(Arrays.stream(out.range(Mode.THREE, 1, 4).toDoubleArray())).allMatch(value -> value.isNaN());
        assertThat(ops.facewiseFunctionInto(a, Math::sqrt, out).subList(2, 4))
                .isEqualTo(List.of(SliceStatus.NOT_HERMITIAN, SliceStatus.NOT_FINITE));
    }

    @Test
    void theAlgebraNamesWhatIsWrong() {
        StarAlgebra star = StarAlgebra.of(Transform.tProduct(3), arena);
        Tensor any = Ref.random(4, 4, 3, false, new Random(1)).tensor(ElementType.FLOAT64);
        Tensor negative = ops.scale(star.identity(ElementType.FLOAT64, 4), -1);

        assertThatThrownBy(() -> star.eigen(any))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("not Hermitian");
        assertThatThrownBy(() -> star.cholesky(any.range(Mode.ONE, 0, 2))).hasMessageContaining("square");
        assertThatThrownBy(() -> star.cholesky(negative))
                .isInstanceOf(ArithmeticException.class)
                .hasMessageContaining("not positive definite");
        assertThatThrownBy(() -> star.function(negative, Math::log))
                .isInstanceOf(ArithmeticException.class)
                .hasMessageContaining("the function is NaN");
    }
}
