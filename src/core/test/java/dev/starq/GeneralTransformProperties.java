package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.testkit.Mat;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Transforms along several axes, learned ones, and those of any matrix of full rank. The first two also run through all theorems. */
class GeneralTransformProperties {

    private static final Arena ARENA = Arena.ofAuto();

    @Property(seed = "1")
    void alongAxesIsTheKroneckerProduct(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        Transform[] axes = Stream.generate(() -> axis(s.random))
                .limit(2 + s.random.nextInt(2))
                .toArray(Transform[]::new);
        Mat kronecker = Stream.of(axes)
                .map(axis -> Ref.matrix(axis.matrix(ARENA)))
                .reduce((inner, outer) -> kronecker(outer, inner))
                .orElseThrow();
        int p = s.random.nextBoolean() ? kronecker.cols : 1 + s.random.nextInt(kronecker.cols);
        Transform transform = Transform.alongAxes(axes).leading(p);
        Mat q = kronecker.columns(0, p);
        Ref a = Ref.random(s.size(), s.size(), q.rows, s.type.isComplex(), s.random);
        Ref projection = a.project(q).times(p / Math.pow(q.norm(), 2), 0);
        StarAlgebra star = Setting.algebra(transform);
        int from = s.random.nextInt(q.rows), to = from + 1 + s.random.nextInt(q.rows - from);

        assertThat(Ref.matrix(transform.matrix(ARENA)).minus(q).norm()).isLessThan(1e-13 * q.norm());
        s.assertClose(star.forward(s.store(a)), a.tubes(q.adjoint()));
        s.assertClose(star.project(s.store(a)), projection);
        s.assertClose(
                star.svd(s.store(a), Truncation.thin()).reconstruct(from, to),
                new Ref(projection.slices().subList(from, to)));
    }

    @Test
    void longAxesNeedNoMatrixOfTheirProduct() {
        Transform transform = Transform.alongAxes(Transform.dct(700, 600), Transform.haar(600, 500));
        Tensor ones = Tensor.allocate(ARENA, ElementType.FLOAT64, 2, 2, 420_000).setAll((_, _, _) -> 1);
        TensorSvd svd = StarAlgebra.of(transform, ARENA).svd(ones, Truncation.energy(0.99));

        assertThat(svd.implicitRank()).isEqualTo(1);
        assertThat(svd.storage()).isEqualTo(4 + 700 * 600 + 600 * 500);
        assertThat(svd.reconstructSlice(123_456).toDoubleArray()).containsOnly(new double[] {1}, within(1e-12));
    }

    @Property(seed = "2", tries = 40)
    void aLearnedTransformIsNeverWorseThanU3(@ForAll long seed) {
        Setting s = new Setting(seed);
        Tensor a = s.tensor();
        Truncation rank = Truncation.rank(1 + s.random.nextInt(Math.min(a.rows(), a.columns())));
        Transform learned = Transform.learned(a, s.p, rank, Execution.allCores());

        assertThat(Ref.matrix(learned.matrix(ARENA)).orthogonalityDefect()).isLessThan(1e-12);
        assertThat(Setting.algebra(learned).svd(a, rank).error().relative())
                .isLessThanOrEqualTo(Setting.algebra(Transform.fitted(a, s.p))
                                .svd(a, rank)
                                .error()
                                .relative()
                        + s.tolerance);
    }

    /** Slices of rank one and of equal norms leave U3 free to mix them. */
    @Property(seed = "3", tries = 5)
    void learningFindsAHiddenTransform(@ForAll long seed) {
        Random random = new Random(seed);
        Ref hat = Ref.of(3, _ -> Mat.withValues(12, 10, new double[] {1}, false, random));
        Tensor a =
                hat.tubes(Mat.orthonormal(5, 3, false, random)).times(1e-170, 0).tensor(ElementType.FLOAT64);

        assertThat(Setting.algebra(Transform.learned(a, 3, Truncation.rank(1), Execution.allCores()))
                        .svd(a, Truncation.rank(1))
                        .error()
                        .relative())
                .isLessThan(1e-6);
    }

    @Property(seed = "4")
    void anyMatrixOfFullRankKeepsTheseLaws(@ForAll long seed) {
        Setting s = Setting.inDoublePrecision(seed);
        int p = 1 + s.random.nextInt(2 * s.n3), side = Math.min(p, s.n3);
        Mat left = Mat.orthonormal(p, side, s.type.isComplex(), s.random),
                right = Mat.orthonormal(s.n3, side, s.type.isComplex(), s.random);
        double[] values = s.random.doubles(side, 0.5, 2).toArray();
        Mat m = left.times(Mat.diagonal(values)).times(right.adjoint()),
                inverse =
                        right.times(Mat.diagonal(
                                        Arrays.stream(values).map(x -> 1 / x).toArray()))
                                .times(left.adjoint());
        StarAlgebra star = Setting.algebra(Transform.fullRank(Ref.tensor(m, s.type.isComplex())));
        Tensor a = s.tensor(4, 3), b = s.tensor(3, 2), c = s.tensor(3, 2), x = s.tensor(1, 1), y = s.tensor(1, 1);

        s.assertClose(
                star.multiply(a, b),
                Ref.of(a).tubes(m).facewise(Ref.of(b).tubes(m)).tubes(inverse));
        s.assertClose(star.multiply(a, s.ops.add(b, c)), s.ops.add(star.multiply(a, b), star.multiply(a, c)));
        s.assertClose(star.multiply(x, y), star.multiply(y, x));
        s.assertClose(star.project(a), Ref.of(a).project(right));
        s.assertClose(star.svd(a, Truncation.thin()).reconstruct(), star.project(a));
        TensorSvd cut = star.svd(a, Truncation.rank(1));
        assertThat(cut.error().relative()).isCloseTo(Setting.distance(cut.reconstruct(), a) / a.norm(), within(1e-12));
        assertThat(cut.error().projection()).isCloseTo(Setting.distance(star.project(a), a) / a.norm(), within(1e-12));
        double target = (1 + cut.error().projection()) / 2;
        assertThat(Setting.distance(
                        star.svd(a, Truncation.relativeError(target)).reconstruct(), a))
                .isLessThanOrEqualTo(target * a.norm());
        if (p <= s.n3) {
            TensorSvd svd = star.svd(a, Truncation.thin());
            s.assertClose(
                    star.multiply(star.multiply(a, b), star.transpose(c)),
                    star.multiply(a, star.multiply(b, star.transpose(c))));
            s.assertClose(star.multiply(star.identity(s.type, 4), a), star.project(a));
            s.assertClose(star.transpose(star.multiply(a, b)), star.multiply(star.transpose(b), star.transpose(a)));
            s.assertClose(star.multiply(star.multiply(svd.u(), svd.s()), star.transpose(svd.v())), star.project(a));
        }
    }

    @Test
    void moreRowsThanColumnsLoseAssociativityAndAnObliqueMatrixLosesOptimality() {
        StarAlgebra tall = Setting.algebra(Transform.fullRank(
                Ref.tensor(Mat.ofRows(new double[] {1, 0}, new double[] {0, 1}, new double[] {1, 1}), false)));
        Tensor x = tube(1, 0), y = tube(0, 1);
        assertThat(Setting.distance(tall.multiply(tall.multiply(x, x), y), tall.multiply(x, tall.multiply(x, y))))
                .isGreaterThan(0.01);

        // The larger transformed value is the smaller part of the tube.
        StarAlgebra oblique = Setting.algebra(Transform.fullRank(
                Ref.tensor(Mat.ofRows(new double[] {1, 0, 0}, new double[] {0, 10, 0}), false)));
        assertThat(oblique.svd(tube(2, 1, 0), Truncation.energy(0.5))
                        .reconstruct()
                        .toDoubleArray())
                .containsExactly(new double[] {0, 1, 0}, within(1e-14));
    }

    private static Tensor tube(double... values) {
        return Tensor.allocate(ARENA, ElementType.FLOAT64, 1, 1, values.length).copyFrom(values);
    }

    private static Transform axis(Random random) {
        int n = 1 + random.nextInt(5), p = 1 + random.nextInt(n);
        return List.of(
                        Transform.identity(n, p),
                        Transform.dct(n, p),
                        Transform.dft(n, p == n ? p : p - 1 | 1),
                        Transform.tProduct(n),
                        Transform.random(n, p, 1).scaled(0.5, 1))
                .get(random.nextInt(5));
    }

    private static Mat kronecker(Mat outer, Mat inner) {
        Mat product = new Mat(outer.rows * inner.rows, outer.cols * inner.cols);
        for (int i = 0; i < product.rows; i++) {
            for (int j = 0; j < product.cols; j++) {
                Mat block =
                        inner.times(outer.re[i / inner.rows][j / inner.cols], outer.im[i / inner.rows][j / inner.cols]);
                product.re[i][j] = block.re[i % inner.rows][j % inner.cols];
                product.im[i][j] = block.im[i % inner.rows][j % inner.cols];
            }
        }
        return product;
    }
}
