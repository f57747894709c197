package dev.starq.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.io.archive.Archive;
import dev.starq.io.archive.Compressor;
import dev.starq.io.archive.Compressor.Precision;
import dev.starq.io.array.Dataset;
import dev.starq.io.array.Description;
import dev.starq.io.array.Grid;
import dev.starq.io.array.Npy;
import dev.starq.io.array.NumberType;
import dev.starq.io.array.Shape;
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

    private static final Execution CORES = Execution.allCores();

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
                Transform.haar(9, 9),
                Transform.invertible(m));
    }

    @ParameterizedTest
    @CsvSource({"AUTO, false", "AUTO, true", "FLOAT64, false", "FLOAT64, true", "FLOAT32, false", "FLOAT32, true"})
    void theReportedErrorIsThatOfTheFileAndMeetsItsTarget(Precision precision, boolean complex) throws IOException {
        Dataset dataset = Samples.waves(complex);
        Tensor a = dataset.tensor();
        Compressor compressor = new Compressor(dataset, precision, arena, CORES);
        for (Transform transform : transforms(a)) {
            double exact = StarAlgebra.of(transform, arena)
                    .svd(a, Truncation.rank(3))
                    .error()
                    .relative();
            Archive byRank = stored(compressor.compress(transform, Truncation.rank(3)));
            Archive byError = stored(compressor.compressWithin(transform, 0.03, true));

            assertThat(byRank.multirank()).hasSize(transform.p()).containsOnly(3);
            assertThat(error(byRank, a))
                    .isLessThanOrEqualTo(1.01 * exact)
                    .isCloseTo(byRank.errors().relative(), within(1e-12));
            assertThat(error(byError, a))
                    .isLessThanOrEqualTo(0.03)
                    .isCloseTo(byError.errors().relative(), within(1e-12));
            assertThat(byError.precision())
                    .isEqualToIgnoringCase(precision == Precision.AUTO ? "quantised" : precision.name());
            assertThat(byError.restore(2, 5, arena, CORES).tensor().toDoubleArray())
                    .containsExactly(restored(byError).range(Mode.THREE, 2, 5).toDoubleArray(), within(1e-12));
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-200, 1e200})
    void extremeScalesAndExactFactorsAreKept(double scale) throws IOException {
        Dataset waves = Samples.waves(false);
        Tensor a = waves.tensor().copyFrom(TensorOps.of(arena).scale(waves.tensor(), scale));
        Compressor compressor = new Compressor(waves, Precision.AUTO, arena, CORES);
        Transform transform = Transform.fitted(a, 9);

        assertThat(error(stored(compressor.compressWithin(transform, 0.01, true)), a))
                .isLessThanOrEqualTo(0.01);
        assertThat(error(stored(compressor.compressWithin(transform, 1e-12, true)), a))
                .isLessThanOrEqualTo(1e-12);
        assertThat(error(stored(compressor.compress(transform, Truncation.rank(17))), a))
                .isLessThan(1e-13);
    }

    @Test
    void missingCellsAreLeftOutOfTheErrorAndComeBack() throws IOException {
        Tensor a = Samples.waves(false).tensor();
        a.range(Mode.ONE, 0, 2)
                .range(Mode.TWO, 0, 1)
                .copyFrom(new Random(1).doubles(18).map(_ -> -9999).toArray());
        a.set(7, 8, 4, Double.NaN);
        double[] original = a.toDoubleArray();
        Map<String, String> envi = Map.of("data ignore value", "-9999", "wavelength", "{1, 2, 3, 4, 5, 6, 7, 8, 9}");
        Dataset dataset =
                new Dataset(new Description("", Shape.of(20, 17, 9), NumberType.FLOAT32, envi), Grid.DEFAULT_AXIS, a);

        Archive archive = stored(new Compressor(dataset, Precision.AUTO, arena, CORES)
                .compressWithin(Transform.fitted(a, 9), 0.02, true));

        double[] back = restored(archive).toDoubleArray();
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
        assertThat(difference / norm)
                .isLessThanOrEqualTo(0.02)
                .isCloseTo(archive.errors().relative(), within(1e-12));
        Dataset band = archive.restore(4, 6, arena, CORES);
        assertThat(band.tensor().get(7, 8, 0)).isNaN();
        assertThat(band.description().envi()).containsEntry("wavelength", "{5, 6}");
    }

    @Test
    void aNewerVersionAndATruncatedFileAreRefusedByCause() throws IOException {
        Dataset waves = Samples.waves(false);
        Path file = folder.resolve("a.starq"), cut = folder.resolve("cut.starq");
        new Compressor(waves, Precision.AUTO, arena, CORES)
                .compress(Transform.dct(9, 3), Truncation.rank(2))
                .write(file);
        Files.write(cut, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - 30));
        try (FileSystem zip = FileSystems.newFileSystem(file);
                OutputStream out = Files.newOutputStream(zip.getPath("starq_version.npy"))) {
            Npy.write(
                    Samples.dataset(Shape.of(1), NumberType.INT32, new double[] {Archive.VERSION + 1})
                            .grid(),
                    NumberType.INT32,
                    out);
        }

        assertThatThrownBy(() -> Archive.read(file, arena))
                .hasMessageContainingAll("version " + (Archive.VERSION + 1), "upgrade");
        assertThatThrownBy(() -> Archive.read(cut, arena)).hasMessageContainingAll("cut.starq", "truncated");
    }

    /** These files were written by format version 1, and must open for ever. */
    @ParameterizedTest
    @ValueSource(strings = {"data-auto", "dft-auto", "dct-float32", "haar-float64"})
    void storedArchivesStillOpen(String name) throws IOException {
        Archive archive = Archive.read(Path.of("test/resources/v1", name + ".starq"), arena);
        Tensor a = Samples.read(Path.of("test/resources/v1/source.npy")).tensor();
        assertThat(error(archive, a))
                .isLessThanOrEqualTo(0.02)
                .isCloseTo(archive.errors().relative(), within(1e-12));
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
                Tensor a = Samples.waves(complex).tensor();
                a.set(1, 2, 3, Double.NaN);
                Shape shape = complex ? Shape.of(20, 17, 9) : Shape.of(3, 20, 17, 3);
                Description description =
                        new Description("", shape, complex ? NumberType.COMPLEX128 : NumberType.FLOAT64);
                Compressor compressor =
                        new Compressor(new Dataset(description, complex ? 2 : 0, a), precision, arena, CORES);
                for (Transform transform : transforms(a)) {
                    Archive archive = compressor.compress(transform, Truncation.energy(0.9999));
                    command.add(folder.resolve(expected.size() + ".starq").toString());
                    archive.write(Path.of(command.getLast()));
                    Dataset plain = Samples.dataset(shape, description.type(), new double[a.toDoubleArray().length]);
                    plain.grid().copyFrom(archive.restore(0, 9, arena, CORES).grid());
                    expected.add(plain.tensor().toDoubleArray());
                }
            }
        }

        Process python = new ProcessBuilder(command).redirectErrorStream(true).start();
        assertThat(new String(python.getInputStream().readAllBytes(), UTF_8)).isEmpty();
        assertThat(python.waitFor()).isZero();
        for (int i = 0; i < expected.size(); i++) {
            assertThat(marked(Samples.values(folder.resolve(i + ".starq.npy"))))
                    .as("archive " + i)
                    .containsExactly(marked(expected.get(i)), within(1e-10));
        }
    }

    private static double[] marked(double[] values) {
        return Arrays.stream(values).map(x -> Double.isNaN(x) ? 1e9 : x).toArray();
    }

    private Archive stored(Archive archive) throws IOException {
        archive.write(folder.resolve("a.starq"));
        return Archive.read(folder.resolve("a.starq"), arena);
    }

    private Tensor restored(Archive archive) throws IOException {
        return archive.restore(0, archive.frame().n3(), arena, CORES).tensor();
    }

    private double error(Archive archive, Tensor a) throws IOException {
        double distance = TensorOps.of(arena).subtract(a, restored(archive)).norm();
        return distance == 0 ? 0 : distance / a.norm();
    }
}
