package dev.starq.kernels.svd;

import static dev.starq.kernels.Element.COMPLEX128;
import static dev.starq.kernels.Element.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.testkit.Mat;
import dev.starq.testkit.PlainJacobi;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that broke other libraries, and both sides of each switch between routes. */
class SvdCasesTest {

    private final Random random = new Random(7);

    @ParameterizedTest
    @ValueSource(ints = {8, 64, 300})
    void almostConstantMatrixHasRankTwo(int size) {
        double[] values = Svd.thin(Mat.of(size, size, (i, j) -> i == 3 && j == 5 ? 1.01 : 0.9), FLOAT64)
                .assertContract()
                .values();
        assertThat(values[1]).isGreaterThan(0.05);
        assertThat(values[2]).isLessThan(size * Math.ulp(values[0]));
    }

    @Test
    void onesHaveOrthonormalFactors() {
        assertThat(Svd.thin(Mat.of(4, 3, (i, j) -> 1), FLOAT64).assertContract().values())
                .containsExactly(new double[] {Math.sqrt(12), 0, 0}, within(1e-15));
    }

    @Test
    void wideMatrixHasItsKnownValues() {
        Mat wide = Mat.ofRows(new double[] {2, -1, 0}, new double[] {4, 3, -2});
        assertThat(Svd.thin(wide, FLOAT64).assertContract().values())
                .containsExactly(new double[] {Math.sqrt(30), 2}, within(2e-15));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 40})
    void theIdentityIsItsOwnFactors(int size) {
        Svd svd = Svd.thin(Mat.identity(size), FLOAT64);
        assertThat(svd.u().minus(Mat.identity(size)).norm()).isZero();
        assertThat(svd.v().minus(Mat.identity(size)).norm()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"4, NaN", "4, Infinity", "40, NaN", "40, -Infinity"})
    void refusesWhatIsNotFinite(int size, double bad) {
        Mat a = Mat.random(size, size, false, random);
        a.re[size - 1][size - 1] = bad;
        assertThatThrownBy(() -> Svd.thin(a, FLOAT64)).isInstanceOf(NotFiniteException.class);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 40})
    void subnormalEntriesKeepTheirValues(int size) {
        Mat a = Mat.of(size, size, (i, j) -> random.nextInt(-1 << 20, 1 << 20));
        double[] values = Svd.thin(a.times(0x1p-1060), FLOAT64).values();
        assertThat(Math.scalb(values[0], 1060) / PlainJacobi.values(a)[0]).isCloseTo(1, within(1e-9));
    }

    @ParameterizedTest
    @EnumSource
    void largeSlicesMeetTheContract(Spectrum spectrum) {
        Svd.thin(Mat.withValues(145, 170, spectrum.values(145), false, random), FLOAT64)
                .assertContract();
        Svd.of(Mat.withValues(170, 100, spectrum.values(100), true, random), COMPLEX128, 20)
                .assertContract();
    }

    @Test
    void kahansMatrixMeetsTheContract() {
        Svd.thin(Structure.kahan(90, 90, Math.asin(0.8)), FLOAT64).assertContract();
        Svd.of(Stored.of(FLOAT64, Layout.PACKED, List.of(Structure.kahan(150, 300, 1.2))), 150, 300, Layout.PACKED, 1)
                .getFirst()
                .assertContract();
    }

    @ParameterizedTest
    @CsvSource({"200, 600", "600, 200"})
    void theMinMatrixConverges(int rows, int cols) {
        Svd.thin(Mat.of(rows, cols, (i, j) -> 1 + Math.min(i, j)), FLOAT64).assertContract();
    }

    @ParameterizedTest
    @CsvSource({"130, 390, FLOAT64", "66, 198, COMPLEX128", "100, 200, COMPLEX128"})
    void minusOnesAboveTheDiagonalConverge(int rows, int cols, Element element) {
        Svd.thin(Mat.of(rows, cols, (i, j) -> i == j ? 1 : i < j ? -1 : 0), element)
                .assertContract();
    }

    @ParameterizedTest
    @EnumSource
    void twoHundredThousandRowsOfEqualTermsMeetTheContract(Element element) {
        Mat a = Mat.of(200_000, 3, (i, j) -> j == 0 ? 0.7 : j == 1 ? i / 1000.0 : i % 100 == 0 ? 5 : 0.7);
        Svd svd = Svd.thin(a, element).assertContract();
        assertThat(Svd.of(a, element, 1).assertContract().values()[0] / svd.values()[0])
                .isCloseTo(1, within(4 * svd.eps()));
    }

    /** The five kept values fall from 1 to {@code last}; the 35 others are near {@code rest}. */
    @ParameterizedTest
    @CsvSource({
        "0.5, 1e-3, 5, 1",
        "0.5, 1e-8, 5, 1",
        "1e-2, 1e-4, 5, 1",
        "3e-4, 1e-4, 5, 2",
        "0.5, 1e-2, 40, 1",
        "0.5, 1e-7, 40, 2",
        "1e-12, 1e-13, 40, 4"
    })
    void theSpectrumDecidesTheLevels(double last, double rest, int rank, int levels) {
        double[] values = new double[40];
        Arrays.setAll(values, i -> i < 5 ? Math.pow(last, i / 4.0) : rest * (1 - i / 100.0));
        Mat a = Mat.withValues(50, 40, values, false, random);
        assertThat(decomposed(a, rank).levels()).isCloseTo(levels, within(levels / 4));
        assertThat(Svd.of(a, FLOAT64, rank).assertContract().values())
                .containsExactly(Arrays.copyOf(values, rank), within(1e-14));
    }

    @ParameterizedTest
    @CsvSource({"1e-2, false", "1e-3, true", "1e-40, true"})
    void onlyAWideMatrixWithGradedColumnsIsPivoted(double smallest, boolean pivoted) {
        for (int rows : new int[] {30, 50}) {
            Mat a = Mat.random(rows, 40, false, random)
                    .times(Mat.diagonal(IntStream.range(0, 40)
                            .mapToDouble(j -> Math.pow(smallest, j / 39.0))
                            .toArray()));
            double[] expected = PlainJacobi.values(a),
                    values = Svd.thin(a, FLOAT64).assertContract().values();
            assertThat(decomposed(a, values.length).isPivoted()).isEqualTo(pivoted && rows < 40);
            for (int j = 0; j < values.length; j++) {
                assertThat(values[j] / expected[j]).isCloseTo(1, within(1e-12));
            }
        }
    }

    /** The reduction starts in the first block and converges there, so only the proof can reveal the second. */
    @ParameterizedTest
    @ValueSource(doubles = {0.26, 0.5, 1, 3})
    void aLargeValueThatLanczosCannotSeeIsFound(double hidden) {
        double[] values = IntStream.range(0, 150)
                .mapToDouble(j -> Math.pow(0.5, Math.min(j, 5)) / (1 + j / 1e3))
                .toArray();
        Mat block = Mat.withValues(150, 150, values, false, random);
        Mat a = Mat.of(
                160, 160, (i, j) -> Math.max(i, j) < 150 ? block.re[i][j] : Math.min(i, j) < 150 ? 0 : hidden / 10);

        assertThat(Svd.of(a, FLOAT64, 3).assertContract().values())
                .containsExactly(
                        DoubleStream.of(-values[0], -values[1], -hidden)
                                .sorted()
                                .map(x -> -x)
                                .toArray(),
                        within(1e-14));
    }

    @ParameterizedTest
    @CsvSource({"CENTRED, FLOAT64", "LARGE_MEAN, COMPLEX128"})
    void threadsThatShareOneSliceChangeNoBit(Structure structure, Element element) {
        Batch a = Stored.of(element, Layout.PACKED, List.of(structure.make(500, 400, element.parts() == 2, random)));
        Svd alone = Svd.of(a, 400, 400, Layout.PACKED, 1).getFirst(),
                shared = Svd.of(a, 400, 400, Layout.PACKED, 3).getFirst();

        assertThat(shared.u().minus(alone.u()).norm()
                        + shared.v().minus(alone.v()).norm())
                .isZero();
        assertThat(shared.values()).isEqualTo(alone.values());
    }

    private static SliceSvd decomposed(Mat a, int rank) {
        Batch stored = Stored.of(FLOAT64, Layout.PACKED, List.of(a));
        SliceSvd[] svd = new SliceSvd[1];
        Workers.alone(0, workspace -> {
            svd[0] = SliceSvd.of(1, a.rows, a.cols, workspace).load(stored, 0);
            svd[0].decompose(rank, rank);
        });
        return svd[0];
    }
}
