package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The operations without a transform. Outputs have any strides and start as NaN. */
class TensorOpsProperties {

    @Property(seed = "21")
    void operationsOnElementsFollowTheirDefinitions(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.rows(), a.columns());
        Ref x = Ref.of(a), y = Ref.of(b);
        double tau = s.random.nextDouble(2);
        Ref sum = x.times(2, 0).plus(y.times(-3, 0));
        Ref product = Ref.of(
                s.n3,
                k -> Mat.of(
                        a.rows(),
                        a.columns(),
                        (i, j) -> a.get(i, j, k) * b.get(i, j, k) - a.getImaginary(i, j, k) * b.getImaginary(i, j, k),
                        (i, j) -> a.get(i, j, k) * b.getImaginary(i, j, k) + a.getImaginary(i, j, k) * b.get(i, j, k)));
        Ref shrunk = Ref.of(s.n3, k -> {
            Mat m = x.get(k),
                    kept = Mat.of(m.rows, m.cols, (i, j) -> Math.max(0, 1 - tau / Math.hypot(m.re[i][j], m.im[i][j])));
            return Mat.of(m.rows, m.cols, (i, j) -> m.re[i][j] * kept.re[i][j], (i, j) -> m.im[i][j] * kept.re[i][j]);
        });

        s.assertClose(s.ops.combine(2, a, -3, b), sum);
        s.assertClose(s.ops.elementwiseProduct(a, b), product);
        s.assertClose(s.ops.softThreshold(a, tau), shrunk);
        assertThat(s.ops.innerProduct(a, b))
                .isCloseTo(
                        (Math.pow(x.plus(y).norm(), 2) - Math.pow(x.minus(y).norm(), 2)) / 4,
                        within(1e-13 * x.norm() * y.norm()));

        Tensor first = s.store(x), second = s.store(y), third = s.store(x);
        s.ops.elementwiseProductInto(first, b, first);
        s.ops.combineInto(2, a, -3, second, second);
        s.ops.softThresholdInto(third, tau, third);
        s.assertClose(first, product);
        s.assertClose(second, sum);
        s.assertClose(third, shrunk);
    }

    @Property(seed = "25")
    void productsAreScaledAndAddedToTheirOutput(@ForAll long seed) {
        Setting s = new Setting(seed);
        double alpha = s.random.nextInt(-2, 3), beta = s.random.nextInt(-2, 3);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size()), out = s.tensor(a.rows(), b.columns());
        Tensor m = s.store(Ref.random(s.n3, s.n3, 1, s.type.isComplex(), s.random)),
                tubes = s.tensor(a.rows(), a.columns());
        Ref facewise =
                Ref.of(a).facewise(Ref.of(b)).times(alpha, 0).plus(Ref.of(out).times(beta, 0));
        Ref mode = Ref.of(a)
                .tubes(Ref.matrix(m))
                .times(alpha, 0)
                .plus(Ref.of(tubes).times(beta, 0));

        s.ops.facewiseProductInto(alpha, spoilIf(alpha == 0, a), b, beta, spoilIf(beta == 0, out));
        s.ops.modeProductInto(alpha, a, Mode.THREE, m, beta, spoilIf(beta == 0, tubes));
        s.assertClose(out, facewise);
        s.assertClose(tubes, mode);
    }

    @Property(seed = "26")
    void aSumDoesNotReadAnOperandWhoseFactorIsZero(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), spoilt = spoilIf(true, s.tensor(a.rows(), a.columns()));
        s.assertClose(s.ops.combine(2, a, 0, spoilt), Ref.of(a).times(2, 0));
        s.assertClose(s.ops.combine(0, spoilt, 0, spoilt), Ref.of(a).times(0, 0));
        s.ops.combineInto(0, spoilt, 3, a, spoilt);
        s.assertClose(spoilt, Ref.of(a).times(3, 0));
    }

    private static Tensor spoilIf(boolean unread, Tensor a) {
        return unread ? a.setAll((_, _, _) -> Double.NaN) : a;
    }

    @Property(seed = "27")
    void aConjugatedViewNegatesTheImaginaryPartsBothWays(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), out = s.tensor(a.rows(), a.columns());
        Ref conjugates = Ref.of(
                s.n3, k -> Mat.of(a.rows(), a.columns(), (i, j) -> a.get(i, j, k), (i, j) -> -a.getImaginary(i, j, k)));
        s.assertClose(a.conjugate(), conjugates);
        out.conjugate().copyFrom(a);
        s.assertClose(out, conjugates);

        TensorSvd svd = s.star.svd(a, Truncation.rank(1));
        svd.reconstructInto(0, 0, 0, out);
        s.assertClose(out, svd.reconstruct());
    }

    @Property(seed = "24", tries = 20)
    void longRunsAreCombinedEntryByEntry(@ForAll long seed) {
        Setting s = new Setting(seed);
        int rows = 70_000 + s.random.nextInt(140_000), parts = s.type.isComplex() ? 2 : 1;
        double[]
                x = s.random.ints((long) rows * parts, -99, 99).asDoubleStream().toArray(),
                sum = new double[x.length];
        Tensor a = Tensor.allocate(Arena.ofAuto(), s.type, rows, 1, 1).copyFrom(x), b = s.ops.scale(a, 5);
        s.ops.combineInto(2, a, -3, b, b);
        Arrays.setAll(sum, i -> 2 * x[i] - 3 * (5 * x[i]));
        assertThat(b.toDoubleArray()).isEqualTo(sum);
    }

    @Property(seed = "22")
    void aBroadcastTensorActsLikeItsCopies(@ForAll long seed) {
        Setting s = new Setting(seed);
        int n = 1 + s.size();
        Tensor a = s.tensor(n, n);
        for (Mode mode : Mode.values()) {
            Tensor repeated = s.tensor(n, n).range(mode, 0, 1).broadcast(mode, a.size(mode));
            Ref copies = Ref.of(repeated);

            s.assertClose(repeated.range(mode, a.size(mode) - 1, a.size(mode)), repeated.range(mode, 0, 1));
            s.assertClose(s.ops.subtract(a, repeated), Ref.of(a).minus(copies));
            s.assertClose(s.ops.facewiseProduct(repeated, a), copies.facewise(Ref.of(a)));
            s.assertClose(s.star.multiply(a, repeated), Ref.of(a).star(copies, s.q));
        }
        assertThatThrownBy(() -> s.ops.combineInto(1, a, 1, a.transposeSlices(), a))
                .hasMessageContaining("overlaps");
        assertThatThrownBy(() -> a.broadcast(Mode.ONE, 3)).hasMessageContaining("size of 1");
    }

    @Property(seed = "23", tries = 60)
    void rowMajorTensorsMultiplyLikeOthers(@ForAll long seed) {
        Setting s = new Setting(seed);
        int m = s.size(), k = s.size(), n = s.size(), count = 1 + s.random.nextInt(80);
        Ref a = Ref.random(m, k, count, s.type.isComplex(), s.random),
                b = Ref.random(k, n, count, s.type.isComplex(), s.random);
        Tensor out = rowMajor(s.type, m, n, count);

        s.ops.facewiseProductInto(
                a.writeTo(rowMajor(s.type, m, k, count)), b.writeTo(rowMajor(s.type, k, n, count)), out);

        s.assertClose(out, a.facewise(b));
    }

    private static Tensor rowMajor(ElementType type, int n1, int n2, int n3) {
        return Tensor.wrapRowMajor(Arena.ofAuto().allocate((long) n1 * n2 * n3 * type.bytes()), type, n1, n2, n3);
    }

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
