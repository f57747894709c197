package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The operations without a transform. Outputs have any strides and start as NaN. */
class TensorOpsProperties {

    @Property(seed = "1", tries = 200)
    void modeProductMultipliesEveryFibre(@ForAll long seed, @ForAll Mode mode) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        Mat m = Mat.random(s.size(), a.size(mode), s.type.isComplex(), s.random);
        Ref in = Ref.of(a);
        Ref expected = switch (mode) {
            case ONE -> Ref.of(s.n3, k -> m.times(in.get(k)));
            case TWO -> Ref.of(s.n3, k -> in.get(k).times(m.transpose()));
            case THREE -> in.tubes(m);
        };
        Tensor matrix = s.store(new Ref(List.of(m))), out = poisoned(s, expected);

        s.ops.modeProductInto(a, mode, matrix, out);

        s.assertClose(out, expected);
        s.assertClose(s.ops.modeProduct(a, mode, matrix), expected);
    }

    @Property(seed = "2")
    void facewiseProductMultipliesEverySlice(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        Ref expected = Ref.of(a).facewise(Ref.of(b));
        Tensor out = poisoned(s, expected);

        s.ops.facewiseProductInto(a, b, out);

        s.assertClose(out, expected);
        s.assertClose(s.ops.facewiseProduct(a, b), expected);
    }

    @Property(seed = "3")
    void facewiseSvdFactorsEverySlice(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        int k = Math.min(a.rows(), a.columns());
        Tensor u = poisoned(s, Ref.of(s.tensor(a.rows(), k))), v = poisoned(s, Ref.of(s.tensor(a.columns(), k)));
        Tensor values = Tensor.allocate(Arena.ofAuto(), s.type.real(), k, 1, s.n3);

        s.ops.facewiseSvdInto(a, u, values, v);

        s.assertClose(
                a,
                Ref.of(
                        s.n3,
                        i -> Ref.matrix(u.slice(i))
                                .times(Mat.diagonal(values.slice(i).toDoubleArray()))
                                .times(Ref.matrix(v.slice(i)).adjoint())));
    }

    @Property(seed = "4")
    void elementwiseOperationsAndCopies(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(s.size() * (1 + 40 * s.random.nextInt(2)), s.size()), b = s.tensor(a.rows(), a.columns());
        Ref x = Ref.of(a), y = Ref.of(b);

        s.assertClose(s.ops.add(a, b), x.plus(y));
        s.assertClose(s.ops.subtract(a, b), x.minus(y));
        s.assertClose(s.ops.scale(a, -3), x.times(-3, 0));
        s.assertClose(s.ops.scale(a, 2, 5), x.times(2, 5));
        s.assertClose(poisoned(s, x).copyFrom(a), x);
        s.assertClose(poisoned(s, x).copyFrom(a.toDoubleArray()), x);
        assertThat(a.norm()).isCloseTo(x.norm(), within(1e-13 * x.norm()));
    }

    private static Tensor poisoned(Setting s, Ref shape) {
        Tensor out = s.store(shape);
        out.segment().fill((byte) -1);
        return out;
    }
}
