package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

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

    private static Tensor lowRank(Setting s) {
        return s.star.multiply(s.tensor(s.size() + 4, 2), s.tensor(2, s.size() + 4));
    }
}
