package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SolverProperties {

    @Property(seed = "1")
    void qrHasAUnitaryAndATriangularFactor(@ForAll long seed, @ForAll boolean deficient) {
        Setting s = new Setting(seed);
        Tensor a = deficient ? lowRank(s) : s.tensor();
        TensorQr qr = s.star.qr(a);

        s.assertClose(s.star.multiply(qr.q(), qr.r()), Ref.of(a).project(s.q));
        s.assertClose(
                s.star.multiply(s.star.transpose(qr.q()), qr.q()),
                s.star.identity(s.type, qr.r().rows()));
        for (int j = 0; j < qr.r().rows(); j++) {
            assertThat(qr.r()
                            .range(Mode.TWO, j, j + 1)
                            .range(Mode.ONE, j + 1, qr.r().rows())
                            .norm())
                    .isZero();
        }
    }

    @Property(seed = "2")
    void pseudoInverseMeetsThePenroseConditions(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = lowRank(s), x = s.star.pseudoInverse(a);
        Tensor ax = s.star.multiply(a, x), xa = s.star.multiply(x, a);

        s.assertClose(s.star.multiply(ax, a), a);
        s.assertClose(s.star.multiply(xa, x), x);
        s.assertClose(s.star.transpose(ax), ax);
        s.assertClose(s.star.transpose(xa), xa);
    }

    @Property(seed = "3")
    void leastSquaresMeetsTheNormalEquations(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = lowRank(s), b = s.tensor(a.rows(), s.size()), adjoint = s.star.transpose(a);

        Tensor x = s.star.leastSquares(a, b);

        s.assertClose(s.star.multiply(adjoint, s.star.multiply(a, x)), s.star.multiply(adjoint, b));
    }

    @Property(seed = "4", tries = 30)
    void aSingularSliceHasNoInverse(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.star.multiply(s.tensor(4, 3), s.tensor(3, 4));
        assertThatThrownBy(() -> s.star.inverse(a))
                .isInstanceOf(ArithmeticException.class)
                .hasMessageContaining("slice 0 is singular");
    }

    @Property(seed = "5")
    void normsComeFromTheSingularValues(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        double[] values = Arrays.stream(Ref.of(a).tubes(s.q.adjoint()).values())
                .flatMapToDouble(Arrays::stream)
                .toArray();
        StarAlgebra doubled = Setting.algebra(s.transform.scaled(2));

        assertThat(s.star.spectralNorm(a))
                .isCloseTo(Arrays.stream(values).max().orElseThrow(), within(s.tolerance * a.norm()));
        assertThat(s.star.nuclearNorm(a)).isCloseTo(Arrays.stream(values).sum(), within(s.tolerance * a.norm()));
        assertThat(doubled.nuclearNorm(a)).isCloseTo(s.star.nuclearNorm(a) / 2, within(s.tolerance * a.norm()));
    }

    @Property(seed = "6")
    void thresholdingIsTheProximalMapOfTheNuclearNorm(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        StarAlgebra star = Setting.algebra(s.transform.scaled(3));
        Tensor a = s.tensor();
        double tau = s.random.nextDouble(star.spectralNorm(a));

        Tensor x = star.threshold(a, tau);

        double best = tau * star.nuclearNorm(x) + Math.pow(Setting.distance(a, x), 2) / 2;
        for (double step : new double[] {1e-3, -1e-3}) {
            for (Tensor direction : new Tensor[] {x, star.project(s.tensor(a.rows(), a.columns()))}) {
                Tensor rival = s.ops.add(x, s.ops.scale(direction, step));
                assertThat(tau * star.nuclearNorm(rival) + Math.pow(Setting.distance(a, rival), 2) / 2)
                        .isGreaterThan(best);
            }
        }
    }

    @Property(seed = "7", tries = 200)
    void solvingUndoesAProduct(@ForAll long seed) {
        Setting s = new Setting(seed);
        int n = s.size();
        Tensor a = s.tensor(n, n), b = s.tensor(n, s.size()), x = s.star.solve(a, b);

        assertThat(Ref.of(a).star(Ref.of(x), s.q).minus(Ref.of(b).project(s.q)).norm())
                .isLessThan(20 * s.type.epsilon() * (a.norm() * x.norm() + b.norm()));
    }

    @Property(seed = "8")
    void singularSlicesAmongRegularOnesGetTheSmallestSolution(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        int n = 1 + s.size(), rows = n + s.random.nextInt(2);
        boolean complex = s.type.isComplex();
        Ref slices = Ref.of(
                s.n3,
                k -> Mat.withValues(
                        rows,
                        n,
                        IntStream.range(0, n)
                                .mapToDouble(j -> j == 0 ? k % 2 : 1.0 + j % 3)
                                .toArray(),
                        complex,
                        s.random));
        Ref y = Ref.random(rows, 2, s.n3, complex, s.random),
                x = Ref.of(s.n3, k -> slices.get(k).adjoint().times(y.get(k)));
        StarAlgebra plain = Setting.algebra(Transform.identity(s.n3, s.n3));

        s.assertClose(plain.leastSquares(s.store(slices), s.store(slices.facewise(x))), x);
    }

    @Test
    void aToleranceDecidesRanksAndSolutions() {
        StarAlgebra star = Setting.algebra(Transform.identity(2, 2)), coarse = star.withTolerance(1e-3);
        Tensor a = new Ref(List.of(Mat.diagonal(1, 0.5), Mat.diagonal(0.01, 1e-4))).tensor(ElementType.FLOAT64);
        Tensor ones = Ref.of(2, _ -> Mat.of(2, 1, (_, _) -> 1)).tensor(ElementType.FLOAT64);

        assertThat(star.multirank(a)).containsExactly(2, 2);
        assertThat(coarse.multirank(a)).containsExactly(2, 1);
        assertThat(coarse.leastSquares(a, ones).toDoubleArray())
                .containsExactly(new double[] {1, 2, 100, 0}, within(1e-13));
        assertThat(coarse.pseudoInverse(a).get(1, 1, 1)).isCloseTo(0, within(0.0));
        assertThatThrownBy(() -> coarse.solve(a, ones)).hasMessageContaining("slice 1 is singular");
        assertThatThrownBy(() -> coarse.prepare(a).solve(ones)).hasMessageContaining("slice 1 is singular");
        a.set(1, 1, 1, 1e-30);
        assertThat(star.withTolerance(0).solve(a, ones).get(1, 0, 1)).isCloseTo(1e30, within(1e15));
        assertThatThrownBy(() -> star.withTolerance(Double.NaN)).hasMessageContaining("tolerance");
    }

    @Property(seed = "9")
    void shrinkingReportsTheRanksAndTheNormOfItsResult(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Tensor a = s.tensor();
        double tau = s.random.nextDouble(s.star.spectralNorm(a));
        double[][] values = Ref.of(a).tubes(s.q.adjoint()).values();

        Shrinkage result = s.star.shrink(a, tau);

        assertThat(result.multirank())
                .containsExactly(Arrays.stream(values)
                        .mapToInt(slice -> (int) Arrays.stream(slice)
                                .filter(value -> value > tau)
                                .count())
                        .toArray());
        assertThat(result.nuclearNorm()).isCloseTo(s.star.nuclearNorm(result.tensor()), within(s.tolerance * a.norm()));
    }

    @Property(seed = "10")
    void aPreparedOperandActsLikeItsTensor(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        int n = s.size();
        Tensor a = s.tensor(n, n), b = s.tensor(n, s.size());
        Tensor product = s.star.multiply(a, b), solution = s.star.solve(a, b);

        Operand prepared = s.star.prepare(a).withAllocator(Arena.ofAuto());
        a.setAll((_, _, _) -> Double.NaN);

        s.assertClose(prepared.multiply(b), product);
        s.assertClose(prepared.solve(b), solution);
        s.assertClose(prepared.leastSquares(b), solution);
        assertThatThrownBy(() -> prepared.multiply(s.tensor(n + 1, 1))).hasMessageContaining("with " + n + " rows");
    }

    @Property(seed = "11")
    void theRealWayBackGivesTheRealPart(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), real = s.star.backReal(s.star.forward(a));
        Ref projected = Ref.of(a).project(s.q);

        assertThat(real.type()).isEqualTo(s.type.real());
        s.assertClose(real, Ref.of(s.n3, k -> Mat.ofRows(projected.get(k).re)));
    }

    private static Tensor lowRank(Setting s) {
        return s.star.multiply(s.tensor(s.size() + 4, 2), s.tensor(2, s.size() + 4));
    }
}
