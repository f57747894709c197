package dev.starq.kernels.svd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rows whose right singular vectors are known: X = C S F', for orthonormal cosines C and F. */
class BlockLanczosTest {

    private static final int COLS = 520;
    private static final int RANK = 40;
    private static final int WANTED = 4;

    @ParameterizedTest
    @CsvSource({"FLOAT64, 600", "FLOAT32, 600", "COMPLEX128, 600", "FLOAT64, 17000"})
    void findsTheVectorsOfADecayingSpectrum(Element element, int rows) {
        // The second value is repeated.
        Batch x = rows(element, rows, j -> Math.pow(0.6, j < 2 ? j : j - 1));
        BlockLanczos lanczos = new BlockLanczos(x, WANTED);
        assertThat(lanczos.converges(Workers.of(2))).isTrue();

        Mat found = leading(x, element), known = vectors(element).columns(0, WANTED);
        assertThat(found.orthogonalityDefect()).isLessThan(1e-14);
        assertThat(found.minus(known.times(known.adjoint().times(found))).norm())
                .isLessThan(element.isSingle() ? 1e-6 : 1e-8);
    }

    @Test
    void leavesAFlatSpectrumAndAClusterAcrossTheCutToTheDirectRoute() {
        Batch noise = Stored.of(Element.FLOAT64, Layout.PACKED, List.of(Mat.random(600, COLS, false, new Random(1))));
        Batch cluster = rows(Element.FLOAT64, 600, j -> Math.pow(0.5, j < WANTED ? j : j - 1));

        assertThat(new BlockLanczos(noise, WANTED).converges(Workers.of(1))).isFalse();
        assertThat(new BlockLanczos(cluster, WANTED).converges(Workers.of(1))).isFalse();
        assertThat(Math.pow(
                        Stored.read(cluster, 0)
                                .times(leading(cluster, Element.FLOAT64))
                                .norm(),
                        2))
                .isCloseTo(1 + 1 / 4.0 + 1 / 16.0 + 1 / 64.0, within(1e-13));
    }

    @Test
    void findsADirectionThatOnlyOneRowHas() {
        Mat x = Stored.read(rows(Element.FLOAT64, 17000, j -> Math.pow(0.5, j)), 0);
        Mat hidden = cosines(COLS, RANK + 1).columns(RANK, RANK + 1);
        Arrays.setAll(x.re[1000], j -> 0.3 * hidden.re[j][0]);

        Mat found = leading(Stored.of(Element.FLOAT64, Layout.PACKED, List.of(x)), Element.FLOAT64);

        assertThat(found.adjoint().times(hidden).norm()).isCloseTo(1, within(1e-12));
    }

    private static Mat leading(Batch x, Element element) {
        Batch out = Stored.blank(element.wide(), Layout.HEAP, COLS, WANTED, 1);
        RightVectors.compute(x, out, Workers.of(2));
        return Stored.read(out, 0);
    }

    private static Batch rows(Element element, int rows, IntToDoubleFunction value) {
        Mat scaled = Mat.diagonal(IntStream.range(0, RANK).mapToDouble(value).toArray())
                .times(vectors(element).adjoint());
        return Stored.of(element, Layout.PACKED, List.of(cosines(rows, RANK).times(scaled)));
    }

    private static Mat vectors(Element element) {
        Mat real = cosines(COLS, RANK);
        return element.parts() == 1
                ? real
                : Mat.of(COLS, RANK, (i, j) -> real.re[i][j] * Math.cos(i), (i, j) -> real.re[i][j] * Math.sin(i));
    }

    private static Mat cosines(int rows, int cols) {
        return Mat.of(rows, cols, (i, j) -> Math.sqrt(2.0 / rows) * Math.cos(Math.PI * (i + 0.5) * (j + 1) / rows));
    }
}
