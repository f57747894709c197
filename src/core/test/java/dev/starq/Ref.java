package dev.starq;

import dev.starq.testkit.Mat;
import dev.starq.testkit.PlainJacobi;
import java.lang.foreign.Arena;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** A tensor as a list of frontal slices, with the paper's definitions written out: the tests' reference. */
record Ref(List<Mat> slices) {

    static Ref of(int count, IntFunction<Mat> slice) {
        return new Ref(IntStream.range(0, count).mapToObj(slice).toList());
    }

    static Ref of(Tensor a) {
        return of(
                a.slices(),
                k -> Mat.of(a.rows(), a.columns(), (i, j) -> a.get(i, j, k), (i, j) -> a.getImaginary(i, j, k)));
    }

    static Mat matrix(Tensor a) {
        return of(a).get(0);
    }

    static Ref random(int n1, int n2, int n3, boolean complex, Random random) {
        return of(n3, _ -> Mat.random(n1, n2, complex, random));
    }

    static Tensor tensor(Mat m, boolean complex) {
        return new Ref(List.of(m)).tensor(ElementType.FLOAT64.complexIf(complex));
    }

    Mat get(int k) {
        return slices.get(k);
    }

    int count() {
        return slices.size();
    }

    Tensor tensor(ElementType type) {
        return writeTo(Tensor.allocate(Arena.ofAuto(), type, get(0).rows, get(0).cols, count()));
    }

    Tensor writeTo(Tensor a) {
        for (int k = 0; k < a.slices(); k++) {
            for (int j = 0; j < a.columns(); j++) {
                for (int i = 0; i < a.rows(); i++) {
                    a.set(i, j, k, get(k).re[i][j], get(k).im[i][j]);
                }
            }
        }
        return a;
    }

    /** The mode-3 product is M times the unfolding, which has a row for each slice. */
    Ref tubes(Mat m) {
        int rows = get(0).rows, cols = get(0).cols;
        Mat product = m.times(Mat.of(
                count(),
                rows * cols,
                (t, e) -> get(t).re[e % rows][e / rows],
                (t, e) -> get(t).im[e % rows][e / rows]));
        return of(
                m.rows,
                k -> Mat.of(rows, cols, (i, j) -> product.re[k][j * rows + i], (i, j) -> product.im[k][j * rows + i]));
    }

    Ref facewise(Ref b) {
        return of(count(), k -> get(k).times(b.get(k)));
    }

    /** The star-Q product, for an orthonormal Q. */
    Ref star(Ref b, Mat q) {
        return tubes(q.adjoint()).facewise(b.tubes(q.adjoint())).tubes(q);
    }

    Ref project(Mat q) {
        return tubes(q.times(q.adjoint()));
    }

    Ref plus(Ref b) {
        return of(count(), k -> get(k).plus(b.get(k)));
    }

    Ref minus(Ref b) {
        return plus(b.times(-1, 0));
    }

    Ref times(double re, double im) {
        return of(count(), k -> get(k).times(re, im));
    }

    double norm() {
        return slices.stream().mapToDouble(Mat::norm).reduce(0, Math::hypot);
    }

    double[][] values() {
        return slices.stream().map(PlainJacobi::values).toArray(double[][]::new);
    }
}
