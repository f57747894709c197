package dev.starq.kernels.svd;

import static dev.starq.kernels.Element.COMPLEX128;
import static dev.starq.kernels.Element.FLOAT64;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.kernels.Matrix;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Stored.Layout;
import dev.starq.kernels.Workers;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.svd.SliceSvd.Route;
import dev.starq.testkit.Mat;
import dev.starq.testkit.PlainJacobi;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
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
        Svd.thin(Mat.of(90, 90, (i, j) -> Math.pow(0.8, i) * (i == j ? 1 : i < j ? -0.6 : 0)), FLOAT64)
                .assertContract();
    }

    /** The five kept values fall from 1 to {@code last}; the 35 others are near {@code rest}. */
    @ParameterizedTest
    @CsvSource({
        "0.5, 1e-4, 5, LEADING",
        "0.5, 1e-5, 5, PRECONDITIONED",
        "1e-3, 1e-4, 5, LEADING",
        "3e-4, 1e-4, 5, PRECONDITIONED",
        "0.5, 1e-8, 5, PIVOTED",
        "0.5, 1e-6, 40, PRECONDITIONED",
        "0.5, 1e-7, 40, PIVOTED"
    })
    void theSpectrumPicksTheRoute(double last, double rest, int rank, Route route) {
        double[] values = new double[40];
        Arrays.setAll(values, i -> i < 5 ? Math.pow(last, i / 4.0) : rest * (1 - i / 100.0));
        assertRoute(Mat.withValues(50, 40, values, false, random), rank, route);
    }

    @ParameterizedTest
    @CsvSource({"1e-2, PRECONDITIONED", "1e-3, PIVOTED"})
    void gradingPicksTheRoute(double smallest, Route route) {
        double[] scales = new double[40];
        Arrays.setAll(scales, j -> Math.pow(smallest, j / 39.0));
        Mat a = Mat.withValues(50, 40, random.doubles(40, 1, 2).toArray(), false, random)
                .times(Mat.diagonal(scales));
        double[] expected = PlainJacobi.values(a),
                values = assertRoute(a, 40, route).values();
        for (int j = 0; j < 40; j++) {
            assertThat(values[j] / expected[j]).isCloseTo(1, within(1e-12));
        }
    }

    private static Svd assertRoute(Mat a, int rank, Route expected) {
        Matrix stored = Stored.of(FLOAT64, Layout.PACKED, List.of(a)).first();
        Route[] taken = new Route[1];
        Workers.of(1)
                .run(
                        1,
                        0,
                        workspace -> _ -> taken[0] = new SliceSvd(1, new Simd(workspace))
                                .load(stored)
                                .decompose(rank, rank));
        assertThat(taken[0]).isEqualTo(expected);
        return Svd.of(a, FLOAT64, rank).assertContract();
    }
}
