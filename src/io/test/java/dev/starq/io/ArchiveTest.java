package dev.starq.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.formats.description.Dataset;
import dev.starq.formats.description.Description;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.Compression.Precision;
import dev.starq.io.internal.archive.Archive;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.foreign.Arena;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest {

    private static final LocalArchives ARCHIVES = LocalArchives.of();

    private final Arena arena = Arena.ofAuto();

    @TempDir
    Path folder;

    private List<Transform> transforms(Tensor a) {
        Tensor m = Tensor.allocate(arena, ElementType.COMPLEX128, 9, 9, 1)
                .copyFrom(new Random(2).doubles(162, -1, 1).toArray());
        return List.of(
                Transform.fitted(a, 6),
                Transform.dct(9, 7),
                Transform.dft(9, 9),
                Transform.identity(9, 9),
                Transform.haar(9, 9).scaled(3),
                Transform.tProduct(9),
                Transform.invertible(m),
                Transform.fullRank(Tensor.allocate(arena, ElementType.FLOAT64, 11, 9, 1)
                        .copyFrom(new Random(3).doubles(99, -1, 1).toArray())),
                Transform.alongAxes(Transform.dct(3, 3), Transform.random(3, 3, 1)),
                Transform.alongAxes(Transform.tProduct(3), Transform.dft(3, 3)));
    }

    @ParameterizedTest
    @CsvSource({"AUTO, false", "AUTO, true", "FLOAT64, false", "FLOAT64, true", "FLOAT32, false", "FLOAT32, true"})
    void theReportedErrorIsThatOfTheFileAndMeetsItsTarget(Precision precision, boolean complex) throws IOException {
        Tensor a = SampleData.waves(complex).tensor();
        for (Transform transform : transforms(a)) {
            double exact = StarAlgebra.of(transform, arena)
                    .svd(a, Truncation.rank(3))
                    .error()
                    .relative();
            ArchiveInfo byRank = store(
                    a,
                    Compression.of(Truncation.rank(3)).withTransform(transform).withPrecision(precision));

            assertThat(byRank.multirank()).hasSize(transform.p()).containsOnly(3);
            assertThat(error(archive(), a))
                    .isLessThanOrEqualTo(1.01 * exact)
                    .isCloseTo(byRank.relativeError(), within(1e-12));

            ArchiveInfo byError = store(
                    a,
                    Compression.of(Truncation.relativeError(0.03))
                            .withTransform(transform)
                            .withPrecision(precision));
            assertThat(error(archive(), a)).isLessThanOrEqualTo(0.03).isCloseTo(byError.relativeError(), within(1e-12));
            assertThat(byError.precision())
                    .isEqualToIgnoringCase(precision == Precision.AUTO ? "quantised" : precision.name());
            assertThat(ARCHIVES.read(archive(), Decompression.whole().withSlices(2, 5), arena)
                            .toDoubleArray())
                    .containsExactly(restored(archive()).range(Mode.THREE, 2, 5).toDoubleArray(), within(1e-12));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-200, 1e200})
    void extremeScalesAndExactFactorsAreKept(double scale) throws IOException {
        Dataset waves = SampleData.waves(false);
        Tensor a = waves.tensor().copyFrom(TensorOps.of(arena).scale(waves.tensor(), scale));

        for (double limit : new double[] {0.01, 1e-12}) {
            store(a, Compression.of(Truncation.relativeError(limit)));
            assertThat(error(archive(), a)).isLessThanOrEqualTo(limit);
        }
        store(a, Compression.of(Truncation.rank(17)));
        assertThat(error(archive(), a)).isLessThan(1e-13);
    }

    @Test
    void missingCellsAreLeftOutOfTheErrorAndComeBack() throws IOException {
        Tensor a = SampleData.waves(false).tensor();
        a.range(Mode.ONE, 0, 2)
                .range(Mode.TWO, 0, 1)
                .copyFrom(new Random(1).doubles(18).map(_ -> -9999).toArray());
        a.set(7, 8, 4, Double.NaN);
        double[] original = a.toDoubleArray();
        Map<String, String> envi = Map.of("data ignore value", "-9999", "wavelength", "{1, 2, 3, 4, 5, 6, 7, 8, 9}");
        Dataset dataset =
                new Dataset(new Description("", Shape.of(20, 17, 9), NumberType.FLOAT32, envi), Grid.DEFAULT_AXIS, a);

        Path cube = folder.resolve("cube.hdr"), bands = folder.resolve("bands.hdr");
        OutputFile.of(cube).write(dataset, NumberType.FLOAT64);
        ArchiveInfo archive = ARCHIVES.compress(cube, archive(), Compression.of(Truncation.relativeError(0.02)));

        double[] back = restored(archive()).toDoubleArray();
        double difference = 0, norm = 0;
        for (int at = 0; at < back.length; at++) {
            if (original[at] > -9999) {
                difference = Math.hypot(difference, original[at] - back[at]);
                norm = Math.hypot(norm, original[at]);
            } else {
                assertThat(Double.valueOf(back[at])).isEqualTo(Double.valueOf(original[at]));
            }
        }
        assertThat(archive.missingCells()).isEqualTo(19);
        assertThat(difference / norm).isLessThanOrEqualTo(0.02).isCloseTo(archive.relativeError(), within(1e-12));
        ARCHIVES.decompress(archive(), bands, Decompression.whole().withSlices(4, 6));
        Dataset band = SampleData.read(bands);
        assertThat(band.tensor().get(7, 8, 0)).isNaN();
        assertThat(band.description().envi()).containsEntry("wavelength", "{5, 6}");
    }

    @Test
    void aNewerVersionAndATruncatedFileAreRefusedByCause() throws IOException {
        Dataset waves = SampleData.waves(false);
        Path file = archive(), cut = folder.resolve("cut.starq");
        store(
                waves.tensor(),
                Compression.of(Truncation.rank(2)).withTransform("dct").withP(3));
        Files.write(cut, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - 30));
        try (FileSystem zip = FileSystems.newFileSystem(file);
                OutputStream out = Files.newOutputStream(zip.getPath("starq_version.npy"))) {
            Npy.write(
                    SampleData.dataset(Shape.of(1), NumberType.INT32, new double[] {Archive.VERSION + 1})
                            .grid(),
                    NumberType.INT32,
                    out);
        }

        assertThatThrownBy(() -> ARCHIVES.describe(file))
                .hasMessageContainingAll("version " + (Archive.VERSION + 1), "upgrade");
        assertThatThrownBy(() -> ARCHIVES.describe(cut)).hasMessageContainingAll("cut.starq", "truncated");
    }

    @Test
    void theNumpyReaderOfTheManualAgrees() throws IOException, InterruptedException {
        Shared.program("python3", "-c", "import numpy");
        String manual = Files.readString(Path.of(System.getProperty("starq.root"), "docs/format.md"));
        String reader = manual.split("```python", -1)[1].split("```", -1)[0];
        List<String> command = new ArrayList<>(List.of(
                "python3", "-c", reader + "\nimport sys\nfor f in sys.argv[1:]: np.save(f + '.npy', read_starq(f))"));
        List<double[]> expected = new ArrayList<>();
        for (Precision precision : Precision.values()) {
            for (boolean complex : new boolean[] {false, true}) {
                Tensor a = SampleData.waves(complex).tensor();
                a.set(1, 2, 3, Double.NaN);
                Shape shape = complex ? Shape.of(20, 17, 9) : Shape.of(3, 20, 17, 3);
                Description description =
                        new Description("", shape, complex ? NumberType.COMPLEX128 : NumberType.FLOAT64);
                Path source = folder.resolve("source.npy"), back = folder.resolve("back.npy");
                int axis = complex ? 2 : 0;
                OutputFile.of(source).write(new Dataset(description, axis, a), description.type());
                for (Transform transform : transforms(SampleData.waves(complex).tensor())) {
                    Path file = folder.resolve(expected.size() + ".starq");
                    ARCHIVES.compress(
                            source,
                            file,
                            Compression.of(Truncation.energy(0.9999))
                                    .withTransform(transform)
                                    .withPrecision(precision)
                                    .withAxis(axis)
                                    .withNormalisation(expected.size() % 2 == 1));
                    ARCHIVES.decompress(file, back, Decompression.whole());
                    command.add(file.toString());
                    expected.add(SampleData.values(back));
                }
            }
        }
        Process python = new ProcessBuilder(command).redirectErrorStream(true).start();
        assertThat(new String(python.getInputStream().readAllBytes(), UTF_8)).isEmpty();
        assertThat(python.waitFor()).isZero();
        for (int i = 0; i < expected.size(); i++) {
            assertThat(SampleData.marked(SampleData.values(folder.resolve(i + ".starq.npy"))))
                    .as("archive " + i)
                    .containsExactly(SampleData.marked(expected.get(i)), within(1e-10));
        }
    }

    private Path archive() {
        return folder.resolve("a.starq");
    }

    private ArchiveInfo store(Tensor a, Compression how) throws IOException {
        ArchiveInfo written = ARCHIVES.compress(a, archive(), how);
        assertThat(ARCHIVES.describe(archive())).hasToString(written.toString());
        return written;
    }

    private Tensor restored(Path archive) throws IOException {
        return ARCHIVES.read(archive, Decompression.whole(), arena);
    }

    private double error(Path archive, Tensor a) throws IOException {
        double distance = TensorOps.of(arena).subtract(a, restored(archive)).norm();
        return distance == 0 ? 0 : distance / a.norm();
    }
}
