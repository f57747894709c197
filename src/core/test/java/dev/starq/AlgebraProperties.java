package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The laws of the star-Q product, over random shapes, strides, element types and transforms. */
class AlgebraProperties {

    @Property(seed = "1", tries = 200)
    void productFollowsItsDefinition(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        Ref before = Ref.of(a);

        Tensor product = s.star.multiply(a, b);

        s.assertClose(product, before.star(Ref.of(b), s.q));
        assertThat(product.type()).isEqualTo(s.type);
        assertThat(Ref.of(a).minus(before).norm()).isZero();
    }

    @Property(seed = "2")
    void productIsAssociative(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size()), c = s.tensor(b.columns(), s.size());
        s.assertClose(s.star.multiply(s.star.multiply(a, b), c), s.star.multiply(a, s.star.multiply(b, c)));
    }

    @Property(seed = "3")
    void productDistributesOverSums(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size()), c = s.tensor(b.rows(), b.columns());
        s.assertClose(s.star.multiply(a, s.ops.add(b, c)), s.ops.add(s.star.multiply(a, b), s.star.multiply(a, c)));
    }

    @Property(seed = "4")
    void tubesCommute(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(1, 1), b = s.tensor(1, 1);
        s.assertClose(s.star.multiply(a, b), s.star.multiply(b, a));
    }

    @Property(seed = "5")
    void transpositionConjugatesEachSliceAndReversesProducts(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        Ref hat = Ref.of(a).tubes(s.q.adjoint());

        s.assertClose(
                s.star.transpose(a), Ref.of(s.p, k -> hat.get(k).adjoint()).tubes(s.q));
        s.assertClose(
                s.star.transpose(s.star.multiply(a, b)), s.star.multiply(s.star.transpose(b), s.star.transpose(a)));
    }

    @Property(seed = "6")
    void identityLeavesTheProjection(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        Ref projection = Ref.of(a).project(s.q);

        s.assertClose(s.star.project(a), projection);
        s.assertClose(s.star.back(s.star.forward(a)), projection);
        s.assertClose(s.star.multiply(s.star.identity(s.type, a.rows()), a), projection);
        s.assertClose(s.star.multiply(a, s.star.identity(s.type, a.columns())), projection);
    }

    @Property(seed = "7")
    void unitaryTensorsKeepTheNormOfTheProjection(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(),
                u = s.star.svd(s.tensor(a.rows(), s.size()), Truncation.full()).u();
        Tensor identity = s.star.identity(s.type, a.rows());

        s.assertClose(s.star.multiply(s.star.transpose(u), u), identity);
        s.assertClose(s.star.multiply(u, s.star.transpose(u)), identity);
        assertThat(Math.abs(
                        s.star.multiply(u, a).norm() - Ref.of(a).project(s.q).norm()))
                .isLessThan(s.tolerance * a.norm());
    }

    @Property(seed = "8")
    void starMIsStarQPlusStarQPerp(@ForAll long seed) {
        Setting s = new Setting(seed);
        Assume.that(s.p < s.n3);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        Transform perp = s.transform.complement();
        StarAlgebra starM =
                Setting.algebra(Transform.invertible(Ref.tensor(square(s).adjoint(), true)));

        assertThat(starM.transform().isOrthogonal()).isTrue();
        s.assertClose(
                starM.multiply(a, b),
                Ref.of(s.star.multiply(a, b)).plus(Ref.of(Setting.algebra(perp).multiply(a, b))));
    }

    @Property(seed = "9")
    void starQIsStarMWithTheBackSlicesZeroed(@ForAll long seed) {
        Setting s = new Setting(seed);
        Assume.that(s.p < s.n3);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        Mat m = square(s).adjoint();
        Ref whole = Ref.of(a).tubes(m).facewise(Ref.of(b).tubes(m));

        s.assertClose(
                s.star.multiply(a, b),
                Ref.of(s.n3, k -> whole.get(k).times(k < s.p ? 1 : 0)).tubes(m.adjoint()));
    }

    @Property(seed = "10")
    void identityAndTransposeAreNotUnique(@ForAll long seed) {
        Setting s = new Setting(seed);
        Assume.that(s.p < s.n3);
        Tensor a = s.tensor();
        Tensor otherIdentity = s.ops.add(s.star.identity(s.type, a.rows()), unseen(s, a.rows(), a.rows()));
        Tensor otherTranspose = s.ops.add(s.star.transpose(a), unseen(s, a.columns(), a.rows()));

        assertThat(Setting.distance(otherTranspose, s.star.transpose(a))).isGreaterThan(s.tolerance);
        s.assertClose(s.star.multiply(otherIdentity, a), s.star.project(a));
        s.assertClose(s.star.forward(otherTranspose), s.ops.facewiseTranspose(s.star.forward(a)));
    }

    @Property(seed = "11")
    void scalingQScalesTheProductByTheConjugate(@ForAll long seed, @ForAll boolean complex) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        double re = -1.5, im = complex ? 0.75 : 0;

        s.assertClose(
                Setting.algebra(s.transform.scaled(re, im)).multiply(a, b),
                Ref.of(a).star(Ref.of(b), s.q).times(re, -im));
    }

    @Property(seed = "12")
    void theInverseOfAProductReversesIt(@ForAll long seed) {
        Setting s = new Setting(seed);
        int n = s.size();
        Tensor a = regular(s, n), b = regular(s, n);

        s.assertClose(s.star.multiply(a, s.star.inverse(a)), s.star.identity(s.type, n));
        s.assertClose(s.star.inverse(s.star.multiply(a, b)), s.star.multiply(s.star.inverse(b), s.star.inverse(a)));
    }

    @Property(seed = "13")
    void starQRankIsAtMostStarMRank(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Assume.that(s.p < s.n3);
        int[] ranks = s.random.ints(s.n3, 0, 5).toArray();
        Mat m = square(s);
        Tensor a = Ref.of(
                        s.n3,
                        k -> Mat.random(5, ranks[k], true, s.random).times(Mat.random(ranks[k], 6, true, s.random)))
                .tubes(m)
                .tensor(ElementType.COMPLEX128);
        StarAlgebra starM = Setting.algebra(Transform.orthonormal(Ref.tensor(m, true)));

        assertThat(starM.multirank(a)).isEqualTo(ranks);
        assertThat(ranks).startsWith(s.star.multirank(a));
        assertThat(s.star.rank(a)).isLessThanOrEqualTo(starM.rank(a));
        assertThat(s.star.implicitRank(a)).isLessThanOrEqualTo(starM.implicitRank(a));
    }

    @Property(seed = "14")
    void theTProductIsTheBlockCirculantProduct(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());
        Ref left = Ref.of(a), right = Ref.of(b);
        Ref circulant = Ref.of(s.n3, k -> {
            Mat sum = new Mat(a.rows(), b.columns());
            for (int t = 0; t < s.n3; t++) {
                sum = sum.plus(left.get(Math.floorMod(k - t, s.n3)).times(right.get(t)));
            }
            return sum;
        });

        Tensor product = Setting.algebra(Transform.tProduct(s.n3)).multiply(a, b);

        assertThat(product.type()).isEqualTo(s.type);
        s.assertClose(product, circulant);
    }

    @Property(seed = "15")
    void starMMultipliesSlicesUnderAnyInvertibleM(@ForAll long seed, @ForAll boolean complex) {
        Setting s = new Setting(seed);
        Mat m = Mat.withValues(s.n3, s.n3, s.random.doubles(s.n3, 1, 3).toArray(), complex, s.random);
        StarAlgebra starM = Setting.algebra(Transform.invertible(Ref.tensor(m, complex)));
        Tensor a = s.tensor(), b = s.tensor(a.columns(), s.size());

        s.assertClose(
                starM.forward(starM.multiply(a, b)),
                Ref.of(a).tubes(m).facewise(Ref.of(b).tubes(m)));
        s.assertClose(starM.project(a), a);
    }

    /** [Q, Q-perp]. */
    private static Mat square(Setting s) {
        Mat perp = Ref.matrix(s.transform.complement().matrix(Arena.ofAuto()));
        return Mat.of(
                s.n3,
                s.n3,
                (i, j) -> j < s.p ? s.q.re[i][j] : perp.re[i][j - s.p],
                (i, j) -> j < s.p ? s.q.im[i][j] : perp.im[i][j - s.p]);
    }

    private static Tensor unseen(Setting s, int n1, int n2) {
        Tensor any = s.tensor(n1, n2);
        return s.ops.subtract(any, s.star.project(any));
    }

    private static Tensor regular(Setting s, int n) {
        return s.ops.add(s.star.identity(s.type, n), s.ops.scale(s.tensor(n, n), 0.1 / Math.sqrt(n)));
    }
}
