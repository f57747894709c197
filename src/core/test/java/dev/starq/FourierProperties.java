package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.foreign.Arena;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The fast transforms against their definitions, at lengths of every kind and with few and many tubes. */
class FourierProperties {

    /** Powers of two, round and odd lengths, small and large primes, and twice a large prime. */
    private static final int[] LENGTHS = {96, 97, 125, 128, 154, 183, 254, 256, 343, 1000, 1024, 1031, 1125, 2062, 2048
    };

    @Property(seed = "1", tries = 200)
    void sampledEntriesFollowTheDefinitionAndTheWayBackUndoesIt(@ForAll long seed, @ForAll boolean cosine) {
        Setting s = new Setting(seed);
        int n = LENGTHS[s.random.nextInt(LENGTHS.length)], rows = 1 + s.random.nextInt(s.random.nextBoolean() ? 2 : 40);
        Tensor a = s.store(Ref.random(rows, 1 + s.random.nextInt(rows < 6 ? 14 : 2), n, s.type.isComplex(), s.random));
        StarAlgebra star = Setting.algebra(cosine ? Transform.dct(n, n).scaled(-2) : Transform.tProduct(n));

        Tensor hat = star.forward(a);

        for (int k : new int[] {0, 1, n / 2, n - 1, s.random.nextInt(n), s.random.nextInt(n)}) {
            int i = s.random.nextInt(rows),
                    j = s.random.nextInt(a.columns()),
                    frequency = k % 2 == 1 ? (k + 1) / 2 : -k / 2;
            double re = 0, im = 0;
            for (int t = 0; t < n; t++) {
                double angle = cosine
                        ? Math.PI * ((2 * t + 1) * k % (4 * n)) / (2 * n)
                        : -2 * Math.PI * (t * frequency % n) / n;
                double x = Math.cos(angle) * (cosine ? -2 * Math.sqrt((k == 0 ? 1.0 : 2.0) / n) : 1),
                        y = cosine ? 0 : Math.sin(angle);
                re += a.get(i, j, t) * x - a.getImaginary(i, j, t) * y;
                im += a.get(i, j, t) * y + a.getImaginary(i, j, t) * x;
            }
            assertThat(Math.hypot(hat.get(i, j, k) - re, hat.getImaginary(i, j, k) - im))
                    .isLessThan(s.tolerance * (cosine ? 1 : Math.sqrt(n)));
        }
        s.assertClose(star.back(hat), a);
        s.assertClose(star.project(a), a);
    }

    @ParameterizedTest
    @ValueSource(ints = {256, 375, 1031})
    void aTubeSpoilsNoOther(int n) {
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, 200, 1, n)
                .setAll((i, _, _) -> i % 2 == 0 ? Double.NaN : 0);
        Tensor restored = Setting.algebra(Transform.tProduct(n)).project(a);
        for (int i = 1; i < a.rows(); i += 2) {
            assertThat(restored.tube(i, 0).norm()).isZero();
        }
    }
}
