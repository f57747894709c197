package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The wavelet codec with the other options, on tensors of several tiles. */
class WaveletTest {
    private static final LocalArchives TIGHT = LocalArchives.of().withMemory(3 << 20);

    @TempDir
    Path folder;

    /** Bands of very different loudness, and a disc of NaN. */
    private static Tensor scene() {
        Random random = new Random(1);
        return Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, 171, 133, 24)
                .setAll((i, j, k) -> Math.hypot(i - 60, j - 70) < 25
                        ? Double.NaN
                        : 280
                                + Math.pow(1.3, k)
                                        * (Math.sin(i * j / 900.0 + k / 7.0)
                                                + (k == 5 ? 1 : 0.02) * random.nextGaussian()));
    }

    private Path archive() {
        return folder.resolve("a.starq");
    }

    private Tensor restored(Decompression what) throws IOException {
        return TIGHT.read(archive(), what, Arena.ofAuto());
    }

    private static double[] errors(Tensor back, Tensor a) {
        double[] x = back.toDoubleArray(), y = a.toDoubleArray();
        assertThat(IntStream.range(0, x.length).filter(at -> Double.isNaN(x[at]) != Double.isNaN(y[at])))
                .isEmpty();
        return IntStream.range(0, x.length)
                .mapToDouble(at -> Math.abs(x[at] - y[at]))
                .filter(Double::isFinite)
                .toArray();
    }

    private static double norm(double[] values) {
        return Math.sqrt(Arrays.stream(values)
                .filter(Double::isFinite)
                .map(value -> value * value)
                .sum());
    }

    @ParameterizedTest
    @CsvSource({"0.01, false", "0.001, true"})
    void manyTilesEndJustBelowTheTargetInEitherLayout(double target, boolean byRows) throws IOException {
        Tensor a = byRows ? scene().transposeSlices() : scene();
        ArchiveInfo info = TIGHT.compress(a, archive(), Compression.wavelet(target));

        double error = norm(errors(restored(Decompression.whole()), a)) / norm(a.toDoubleArray());
        assertThat(info.relativeError()).isCloseTo(error, within(1e-12)).isBetween(0.99 * target, target);
        assertThat(TIGHT.describe(archive())).hasToString(info.toString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"b.npy", "b.hdr", "b.tif", "b.nc", "b.mat"})
    void slicesKeepTheBoundInEveryFormat(String name) throws IOException {
        Tensor a = scene();
        TIGHT.compress(a, archive(), Compression.bounded(0.5));
        LocalArchives.of()
                .decompress(
                        archive(),
                        folder.resolve(name),
                        Decompression.whole().withSlices(3, 9).withDtype(Decompression.Dtype.FLOAT32));

        assertThat(Arrays.stream(errors(SampleData.read(folder.resolve(name)).tensor(), a.range(Mode.THREE, 3, 9)))
                        .max()
                        .orElseThrow())
                .isBetween(0.4, 0.5);
    }

    @Test
    void normalisedSlicesEachMeetTheTarget() throws IOException {
        Tensor a = scene();
        ArchiveInfo info = TIGHT.compress(a, archive(), Compression.wavelet(0.1).withNormalisation(true));

        Tensor back = restored(Decompression.whole());
        double worst = 0;
        for (int k = 0; k < a.slices(); k++) {
            double[] cells = a.slice(k).toDoubleArray();
            double mean =
                    Arrays.stream(cells).filter(Double::isFinite).average().orElseThrow();
            worst = Math.max(
                    worst,
                    norm(errors(back.slice(k), a.slice(k)))
                            / norm(Arrays.stream(cells)
                                    .map(value -> value - mean)
                                    .toArray()));
        }
        assertThat(worst).isBetween(0.095, 0.1).isCloseTo(info.worstSliceError().orElseThrow(), within(1e-9));
    }

    @Test
    void threadsChangeNoByte() throws IOException {
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT32, 700, 600, 2)
                .setAll((i, j, k) -> Math.sin(i * j / 9000.0 + k));
        LocalArchives.of(Execution.onThreads(1)).compress(a, archive(), Compression.wavelet(0.01));
        LocalArchives.of(Execution.onThreads(3)).compress(a, folder.resolve("b.starq"), Compression.wavelet(0.01));

        assertThat(archive()).hasSameBinaryContentAs(folder.resolve("b.starq"));
        assertThatThrownBy(() -> restored(Decompression.whole()))
                .hasMessageContainingAll("one tile", "raise the limit");
    }

    @Test
    void packedIntegersComeBackExactly() throws IOException {
        Path packed = folder.resolve("packed.nc"), back = folder.resolve("back.nc");
        Decompression source = Decompression.whole().withDtype(Decompression.Dtype.SOURCE);
        TIGHT.decompress(Path.of("test/resources/v2/packed.starq"), packed, source);

        assertThat(TIGHT.compress(packed, archive(), Compression.lossless()).maxError())
                .hasValue(0);
        TIGHT.decompress(archive(), back, source);
        assertThat(back).hasSameBinaryContentAs(packed);
    }

    @Test
    void whatCannotWorkIsRefusedByCauseAndNothingIsWritten() {
        Tensor a = scene(), complex = SampleData.waves(true).tensor(), huge = scene();
        huge.set(170, 3, 2, Double.NEGATIVE_INFINITY);

        assertThatThrownBy(() -> TIGHT.compress(complex, archive(), Compression.wavelet(0.1)))
                .hasMessageContaining("no complex numbers");
        assertThatThrownBy(() -> TIGHT.compress(a, archive(), Compression.lossless()))
                .hasMessageContaining("only whole numbers");
        assertThatThrownBy(() ->
                        TIGHT.compress(a, archive(), Compression.wavelet(0.1).withTransform("dft")))
                .hasMessageContaining("dft");
        assertThatThrownBy(() ->
                        TIGHT.compress(a, archive(), Compression.wavelet(1e-4).withP(1)))
                .hasMessageContaining("out of reach with p = 1");
        assertThatThrownBy(() -> TIGHT.compress(huge, archive(), Compression.bounded(1)))
                .hasMessage("the tensor holds -Infinity at (170, 3, 2)");
        assertThatThrownBy(() -> Compression.bounded(Double.NaN)).hasMessageContaining("NaN");
        assertThat(folder).isEmptyDirectory();
    }
}
