package dev.starq.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.Execution;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Truncation;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.description.Dataset;
import dev.starq.io.internal.output.OutputFile;
import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the svd codec spends on real data: passes over the input, and bytes for missing cells. */
class PassesTest {

    private static final Set<String> OVER_SLICES = Set.of("singular values", "slice SVDs");

    @AutoClose
    private final Arena arena = Arena.ofShared();

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"jasper.hdr", "vorticity.npy"})
    void completeDataIsReadThreeTimesForARankAndAtMostFourForATarget(String name) throws IOException {
        assertThat(passes(name, Compression.of(Truncation.rank(10)).withP(10))).hasSize(3);
        assertThat(passes(name, Compression.of(Truncation.relativeError(0.02)))).hasSizeBetween(3, 4);
        assertThat(passes(name, Compression.of(Truncation.compressionRatio(20))))
                .hasSizeBetween(3, 4);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.4})
    void missingCellsTakeNoFurtherPass(double share) throws IOException {
        Tensor a = LocalArchives.of().readArray(Shared.file("data/jasper.hdr"), arena);
        Random random = new Random(2);
        // A few cells are scattered, and many form a border of whole tubes.
        a.setAll((i, j, k) -> (share < 0.1 ? random.nextDouble() < share : i + j < 140 * Math.sqrt(share))
                ? Double.NaN
                : a.get(i, j, k));
        Path input = folder.resolve("holes.npy");
        LocalArchives.of().writeArray(a, input);
        assertThat(passes(input, Compression.of(Truncation.rank(10)).withP(10))).hasSize(3);
        assertThat(passes(input, Compression.of(Truncation.relativeError(0.02))))
                .hasSizeBetween(3, 4);
        assertThat(passes(input, Compression.of(Truncation.compressionRatio(20))))
                .hasSizeBetween(3, 4);
    }

    @ParameterizedTest
    @EnumSource(
            value = NumberType.class,
            names = {"INT8", "UINT8", "INT16", "UINT16", "INT32", "FLOAT16", "FLOAT32", "FLOAT64"})
    void anInputThatFitsIsReadOnce(NumberType type) throws IOException {
        Path input = folder.resolve("a.npy"),
                once = folder.resolve("once.starq"),
                again = folder.resolve("again.starq");
        Dataset waves = SampleData.waves(false);
        Tensor a = waves.tensor();
        a.setAll((i, j, k) -> type.nearest(Math.scalb(
                        a.get(i, j, k) - (type.isUnsigned() ? 0 : 3), Math.min(type.bytes() * 8, 16) - 2)
                - 0.25));
        OutputFile.of(input).write(waves, type);
        Compression how = Compression.of(Truncation.relativeError(0.05));
        LocalArchives.of().compress(a, again, how);
        Execution erasing = Execution.allCores().withProgress((_, share) -> {
            try {
                if (share == 1) {
                    Files.write(input, new byte[0]);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        LocalArchives.of(erasing).compress(input, once, how);
        assertThat(input).isEmptyFile();
        assertThat(LocalArchives.of().readArray(once, arena).toDoubleArray())
                .isEqualTo(LocalArchives.of().readArray(again, arena).toDoubleArray());
    }

    @Test
    void keptBlocksAndReductionsChangeNoByte() throws IOException {
        Path roomy = folder.resolve("roomy.starq"),
                tight = folder.resolve("tight.starq"),
                input = Shared.file("data/jasper.hdr");
        Compression how = Compression.of(Truncation.relativeError(0.01));
        LocalArchives.of().compress(input, roomy, how);
        LocalArchives.of().withMemory(8 << 20).compress(input, tight, how);
        assertThat(tight).hasSameBinaryContentAs(roomy);
    }

    @Test
    void moreColumnsOfU3TakeNoSecondFit() throws IOException {
        assertThat(passes("jasper.hdr", Compression.of(Truncation.compressionRatio(5))))
                .startsWith("fitting the transform", "transforming", "transforming")
                .containsOnlyOnce("fitting the transform");
    }

    private List<String> passes(String name, Compression how) throws IOException {
        return passes(Shared.file("data/" + name), how);
    }

    private List<String> passes(Path input, Compression how) throws IOException {
        List<String> passes = new ArrayList<>();
        Execution counting = Execution.allCores().withProgress((stage, share) -> {
            if (share == 1 && !OVER_SLICES.contains(stage)) {
                passes.add(stage);
            }
        });
        LocalArchives.of(counting).compress(input, folder.resolve("a.starq"), how);
        return passes;
    }

    @ParameterizedTest
    @ValueSource(strings = {"jasper.hdr", "corn.hdr", "vorticity.npy"})
    void scatteredMissingCellsCostLittleMoreThanTheirMask(String name) throws IOException {
        LocalArchives archives = LocalArchives.of();
        Compression how = Compression.of(Truncation.relativeError(0.01));
        Tensor a = archives.readArray(Shared.file("data/" + name), arena);
        Path file = folder.resolve("a.starq");
        long complete = archives.compress(a, file, how).bytes();
        Random random = new Random(1);
        ArchiveInfo info = archives.compress(
                a.setAll((i, j, k) -> random.nextInt(50) == 0 ? Double.NaN : a.get(i, j, k)), file, how);

        try (ZipFile zip = new ZipFile(file.toFile())) {
            assertThat((double) (info.bytes() - zip.getEntry("nan.npy").getCompressedSize()))
                    .isLessThan(1.3 * (double) complete);
        }
        Tensor error = TensorOps.of(arena).subtract(a, archives.readArray(file, arena));
        assertThat(validNorm(error) / validNorm(a))
                .isCloseTo(info.relativeError(), within(1e-12))
                .isLessThanOrEqualTo(0.01);
    }

    private static double validNorm(Tensor a) {
        return a.setAll((i, j, k) -> Double.isNaN(a.get(i, j, k)) ? 0 : a.get(i, j, k))
                .norm();
    }
}
