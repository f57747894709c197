package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.StreamingSvd;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.Tucker;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.description.Dataset;
import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real data and other programs' files, against values from NumPy. */
class ReferenceTest {

    @TestFactory
    Stream<DynamicTest> errorsAndRatiosMatchTheOracle() {
        return Shared.table("reference/expected.csv").stream()
                .map(row -> dynamicTest(row.toString(), () -> checkRow(row)));
    }

    /** NumPy's errors for p 50 and rank 20 are 0.11720 as a stream, and 0.11101 as a batch. */
    @Test
    void aStreamOfLateralSlicesEndsAtTheErrorOfNumPy() throws IOException {
        try (Arena arena = Arena.ofShared()) {
            Tensor a = LocalArchives.of().readArray(Shared.file("data/traffic.mat"), arena);
            StarAlgebra star = StarAlgebra.of(Transform.fitted(a, 50), arena);
            StreamingSvd stream = star.svd(a.range(Mode.TWO, 0, 1), Truncation.thin()).stream(20, true);
            for (int j = 1; j < a.columns(); j++) {
                stream.update(a.range(Mode.TWO, j, j + 1));
            }
            TensorSvd svd = stream.snapshot(arena);

            assertThat(svd.error().relative()).isCloseTo(0.11720, within(5e-6));
            assertThat(TensorOps.of(arena).subtract(a, svd.reconstruct()).norm() / a.norm())
                    .isCloseTo(svd.error().relative(), within(1e-12));
        }
    }

    private static void checkRow(Map<String, String> row) throws IOException {
        try (Arena arena = Arena.ofShared()) {
            Tensor a = InputFile.open(Shared.file("data/" + row.get("file")))
                    .read(null, Grid.DEFAULT_AXIS, arena)
                    .tensor();
            int p = (int) number(row, "p"), k = (int) number(row, "k");
            TensorOps ops = TensorOps.of(arena);
            switch (row.get("method")) {
                case "svd" -> checkSvd(row, a, Truncation.rank(k), arena);
                case "svd2" -> checkSvd(row, a, Truncation.energy(number(row, "energy")), arena);
                case "hosvd(k k p)" -> checkBaseline(row, ops.hosvd(a, k, k, p));
                case "hosvd(n1 k p)" -> checkBaseline(row, ops.hosvd(a, a.rows(), k, p));
                default -> checkBaseline(row, ops.stackedSvd(a, k));
            }
        }
    }

    private static void checkSvd(Map<String, String> row, Tensor a, Truncation truncation, Arena arena) {
        int p = (int) number(row, "p");
        Transform transform = switch (row.get("transform")) {
            case "data" -> Transform.fitted(a, p);
            case "dct" -> Transform.dct(a.slices(), p);
            default -> Transform.identity(a.slices(), p);
        };
        TensorSvd svd = StarAlgebra.of(transform, arena).svd(a, truncation);
        assertMatches(row, "relative_error", svd.error().relative());
        assertMatches(
                row,
                "relative_error",
                TensorOps.of(arena).subtract(a, svd.reconstruct()).norm() / a.norm());
        assertMatches(row, "truncation_error", svd.error().truncation());
        assertMatches(row, "projection_error", svd.error().projection());
        assertMatches(row, "compression_ratio", svd.compressionRatio());
        assertThat(svd.implicitRank()).isEqualTo(Long.parseLong(row.get("implicit_rank")));
    }

    private static void checkBaseline(Map<String, String> row, Tucker tucker) {
        assertMatches(row, "relative_error", tucker.error().relative());
        assertMatches(row, "compression_ratio", tucker.compressionRatio());
    }

    private static void assertMatches(Map<String, String> row, String column, double actual) {
        assertThat(actual).as(column).isCloseTo(number(row, column), withinPercentage(1e-6));
    }

    private static double number(Map<String, String> row, String column) {
        return row.get(column).isEmpty() ? 0 : Double.parseDouble(row.get(column));
    }

    @TestFactory
    Stream<DynamicTest> everyFormatSampleHasItsChecksum() {
        return Shared.table("formats/expected.csv").stream()
                .map(row -> dynamicTest(row.toString(), () -> {
                    String name = row.get("variable");
                    Dataset dataset = InputFile.open(Shared.file("formats/" + row.get("file")))
                            .read(name.isEmpty() ? null : name, Grid.DEFAULT_AXIS, Arena.ofAuto());
                    double[] values = dataset.tensor().toDoubleArray(), sums = new double[2];
                    int parts = dataset.tensor().type().isComplex() ? 2 : 1, nans = 0;
                    for (int at = 0; at < values.length; at++) {
                        int place = at / parts + 1;
                        nans += Double.isNaN(values[at]) ? 1 : 0;
                        sums[at % parts] += Double.isNaN(values[at]) ? 0 : place * values[at];
                    }
                    assertThat(dataset.description().shape()).hasToString(row.get("shape"));
                    assertThat(sums)
                            .containsExactly(
                                    new double[] {number(row, "checksum_real"), number(row, "checksum_imag")},
                                    within(1e-12 * Math.abs(number(row, "checksum_real"))));
                    assertThat(nans).isEqualTo((int) number(row, "nan_count"));
                }));
    }

    @Test
    void matlabsOwnVersion73AndWhatIsNoDenseArray() throws IOException {
        Dataset angles = SampleData.read(Shared.file("formats/testhdf5_7.4_GLNX86.mat"));
        assertThat(angles.description().shape()).hasToString("1x9");
        assertThat(angles.tensor().get(0, 4, 0)).isEqualTo(Math.PI);
        assertThatThrownBy(() -> SampleData.read(Shared.file("formats/sparse.mat")))
                .hasMessageContainingAll("sparse.mat", "no dense array", "it is sparse");
        Path several = Shared.file("formats/carex_6_data.npz");
        assertThatThrownBy(() -> SampleData.read(several)).hasMessageContainingAll("--var", "B (30x3");
    }

    @ParameterizedTest
    @CsvSource({
        "jasper.hdr, 0.05, 16000",
        "jasper.hdr, 0.01, 225000",
        "traffic.mat, 0.05, 245000",
        "traffic.mat, 0.01, 1600000"
    })
    void realDataCompressesToItsTargetSize(String name, double error, long bytes, @TempDir Path folder)
            throws IOException {
        Path input = Shared.file("data/" + name), file = folder.resolve("a.starq");
        try (Arena arena = Arena.ofShared()) {
            Dataset dataset = InputFile.open(input).read(null, Grid.DEFAULT_AXIS, arena);
            Tensor a = dataset.tensor();
            LocalArchives.of().compress(input, file, Compression.of(Truncation.relativeError(error)));

            Tensor restored = LocalArchives.of().read(file, Decompression.whole(), arena);
            assertThat(TensorOps.of(arena).subtract(a, restored).norm() / a.norm())
                    .isLessThanOrEqualTo(error);
            assertThat(Files.size(file)).isLessThan(bytes);
        }
    }
}
