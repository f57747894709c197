package dev.starq.kernels.svd;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import java.util.List;
import java.util.stream.IntStream;

/** One slice with what the kernel made of it, and the numerical contract. */
record Svd(Mat a, Mat u, Mat s, Mat v, double tail, double eps) {

    static final double THRESHOLD = 50;

    static List<Svd> of(Batch a, int uCols, int vCols, Layout layout, int threads) {
        int count = (int) a.count(), rank = Math.min(uCols, vCols);
        Factors out = new Factors(
                Stored.blank(a.element(), layout, (int) a.rows(), uCols, count),
                Stored.blank(a.element().real(), layout, rank, 1, count),
                Stored.blank(a.element(), layout, (int) a.cols(), vCols, count));
        double[] tails = new double[count];
        FacewiseSvd.decompose(a, out, tails, Workers.of(threads));
        return IntStream.range(0, count)
                .mapToObj(i -> new Svd(
                        Stored.read(a, i),
                        Stored.read(out.u(), i),
                        Stored.read(out.values(), i),
                        Stored.read(out.v(), i),
                        tails[i],
                        Stored.epsilon(a.element())))
                .toList();
    }

    static Svd of(Mat a, Element element, int rank) {
        return of(Stored.of(element, Layout.PACKED, List.of(a)), rank, rank, Layout.PACKED, 1)
                .getFirst();
    }

    static Svd thin(Mat a, Element element) {
        return of(a, element, Math.min(a.rows, a.cols));
    }

    double[] values() {
        return s.transpose().re[0];
    }

    Mat residual() {
        return a.minus(u.columns(0, s.rows)
                .times(Mat.diagonal(values()))
                .times(v.columns(0, s.rows).adjoint()));
    }

    Svd assertContract() {
        assertThat(u.orthogonalityDefect() / (a.rows * eps)).as("U").isLessThan(THRESHOLD);
        assertThat(v.orthogonalityDefect() / (a.cols * eps)).as("V").isLessThan(THRESHOLD);
        double limit = THRESHOLD * Math.max(a.rows, a.cols) * eps * a.oneNorm();
        if (s.rows == Math.min(a.rows, a.cols)) {
            assertThat(residual().oneNorm()).as("residual").isLessThanOrEqualTo(limit);
        } else {
            Mat left = u.times(Mat.diagonal(values())), right = v.times(Mat.diagonal(values()));
            assertThat(a.times(v).minus(left).oneNorm()).as("A V - U S").isLessThanOrEqualTo(limit);
            assertThat(a.adjoint().times(u).minus(right).oneNorm())
                    .as("A' U - V S")
                    .isLessThanOrEqualTo(limit);
        }
        assertThat(Math.abs(tail - residual().norm()))
                .as("tail")
                .isLessThanOrEqualTo(1e-6 * tail + 450 * eps * a.norm());
        for (int j = 0; j < s.rows; j++) {
            assertThat(s.re[j][0]).isBetween(0.0, s.re[Math.max(0, j - 1)][0]);
        }
        assertPivotsArePositive();
        return this;
    }

    private void assertPivotsArePositive() {
        for (int j = 0; j < v.cols; j++) {
            int pivot = 0;
            for (int i = 0; i < v.rows; i++) {
                pivot = Math.hypot(v.re[i][j], v.im[i][j]) > Math.hypot(v.re[pivot][j], v.im[pivot][j]) ? i : pivot;
            }
            assertThat(v.re[pivot][j]).as("pivot").isPositive();
            assertThat(v.im[pivot][j] == 0).as("real pivot").isTrue();
        }
    }
}
