package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.Truncation;
import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.array.Shape;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.local.LocalArchives;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Valid requests at the edges of what the codecs do. */
class HardTargetsTest {
    @TempDir
    Path folder;

    private static Tensor smooth(int n1, int n2, int n3) {
        return Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, n1, n2, n3)
                .setAll((i, j, k) ->
                        Math.sin(0.2 * i + 0.1 * k) * Math.cos(0.15 * j) + 0.3 * Math.cos(0.4 * k + 0.05 * j));
    }

    private ArchiveInfo compress(Tensor a, Compression how) throws IOException {
        return LocalArchives.of().compress(a, folder.resolve("a.starq"), how);
    }

    private double[] restored() throws IOException {
        return LocalArchives.of()
                .read(folder.resolve("a.starq"), Decompression.whole(), Arena.ofAuto())
                .toDoubleArray();
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99})
    void everyLooseErrorIsInReach(double target) throws IOException {
        assertThat(compress(smooth(30, 30, 30), Compression.wavelet(target)).relativeError())
                .isLessThanOrEqualTo(target);
        Tensor sparse = smooth(64, 64, 8);
        sparse.slice(3).setAll((i, j, _) -> i == 5 && j < 2 ? j : Double.NaN);
        assertThat(compress(sparse, Compression.wavelet(target - 0.3).withNormalisation(true))
                        .worstSliceError()
                        .orElseThrow())
                .isLessThanOrEqualTo(target - 0.3);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0x1p24, 0x1p40, -0x1p100})
    void largeWholeFloatsAreStoredWithoutLoss(double large) throws IOException {
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT32, 9, 8, 7)
                .setAll((i, j, k) -> i + j + k == 3 ? large : i * j - k);
        compress(a, Compression.lossless());
        assertThat(restored()).isEqualTo(a.toDoubleArray());
    }

    @Test
    void aLongTubeIsPlannedOnRunsAndKeepsItsBound() throws IOException {
        Tensor a = smooth(1, 1, 100_000);
        assertThat(compress(a, Compression.bounded(0.02)).bytes()).isLessThan(40_000);
        assertThat(restored()).containsExactly(a.toDoubleArray(), within(0.02));
    }

    @Test
    void aBandThatIsConstantButForRoundingRaisesNoWarning() throws IOException {
        Tensor a = smooth(30, 30, 6);
        a.slice(2).setAll((i, j, _) -> 90 + ((i + j) % 3 - 1) * Math.ulp(90.0));
        assertThat(compress(a, Compression.of(Truncation.relativeError(1e-4))).warnings())
                .isEmpty();
    }

    @Test
    void aPrecisionUnderTheWaveletCodecIsWarnedOf() throws IOException {
        assertThat(compress(smooth(9, 8, 7), Compression.wavelet(0.01).withPrecision(Compression.Precision.FLOAT32))
                        .warnings())
                .singleElement()
                .asString()
                .contains("precision");
    }

    @Test
    void onlyAnArrayWhoseRowsPassOverAnAxisNeedsFormatVersionFour() throws IOException {
        for (Compression how : List.of(Compression.of(Truncation.rank(2)), Compression.wavelet(0.01))) {
            for (int first : new int[] {1, 2}) {
                Shape shape = Shape.of(first, 5, 6, 7);
                Path input = folder.resolve("a.npy"), archive = folder.resolve("a.starq");
                OutputFile.of(input)
                        .write(
                                SampleData.dataset(
                                        shape,
                                        NumberType.FLOAT64,
                                        new Random(1).doubles(shape.count()).toArray()),
                                NumberType.FLOAT64);
                LocalArchives.of().compress(input, archive, how.withAxis(1));
                assertThat(LocalArchives.of().readArray(archive, Arena.ofAuto()).slices())
                        .isEqualTo(first == 1 ? 5 : 35);
                assertThat(InputFile.open(archive)
                                .read("starq_version", Grid.DEFAULT_AXIS, Arena.ofAuto())
                                .tensor()
                                .get(0, 0, 0))
                        .isEqualTo(first == 1 ? 4 : how.codec() == Codec.SVD ? 1 : 3);
            }
        }
    }
}
