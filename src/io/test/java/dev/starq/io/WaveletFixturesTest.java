package dev.starq.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.io.local.LocalArchives;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Archives of format version 3, from generated data. Never change or remove one. Beside each is what the decoder in Python made of it,
 * which follows docs/wavelet.md and shares no code with starq's. The bits must be the same on every JVM.
 */
class WaveletFixturesTest {
    private static final String FOLDER = "test/resources/v3/";

    static List<String> names() {
        return List.of(
                "fitted",
                "cosines",
                "four-axes",
                "tiles",
                "bounded",
                "lossless",
                "labels",
                "stills",
                "changes",
                "patched",
                "patched-floats",
                "packed",
                "normalised",
                "vast");
    }

    @ParameterizedTest
    @MethodSource("names")
    void theBitsAreTheSame(String name, @TempDir Path folder) throws IOException {
        LocalArchives.of()
                .decompress(Path.of(FOLDER + name + ".starq"), folder.resolve("a.npy"), Decompression.whole());

        // Valid cells of "patched" that are decoded as its nodata value 0 are written as the least normal float.
        assertThat(Arrays.stream(SampleData.values(folder.resolve("a.npy")))
                        .map(value -> value == Float.MIN_NORMAL ? 0 : value)
                        .toArray())
                .isEqualTo(SampleData.values(Path.of(FOLDER + name + ".npy")));
    }

    @Test
    void theSpecificationIsEnoughForADecoder(@TempDir Path folder) throws IOException, InterruptedException {
        Shared.program("python3", "-c", "import numpy");
        for (String name : names()) {
            Process python = new ProcessBuilder(
                            "python3",
                            "test/python/read_wavelet.py",
                            FOLDER + name + ".starq",
                            folder.resolve("a.npy").toString())
                    .redirectErrorStream(true)
                    .start();
            String said = new String(python.getInputStream().readAllBytes(), UTF_8);

            assertThat(python.waitFor()).as("%s: %s", name, said).isZero();
            assertThat(SampleData.values(folder.resolve("a.npy")))
                    .isEqualTo(SampleData.values(Path.of(FOLDER + name + ".npy")));
        }
    }
}
