package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import dev.starq.ElementType;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The flags and the output of the two codecs. */
class CodecsTest {
    @TempDir
    Path folder;

    private Starq starq;

    @BeforeEach
    void makeInput() throws IOException {
        starq = new Starq(folder);
        starq.save(
                "a.npy",
                Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT32, 40, 30, 12)
                        .setAll((i, j, k) -> Math.rint(500 + 400 * Math.sin(i * j / 90.0 + k / 4.0))));
    }

    @ParameterizedTest
    @CsvSource({
        "--lossless, 0",
        "--max-error 3, 3",
        "--max-error 3 --codec wavelet --transform dct, 3",
        "--max-error 0.4 -p 2, 0"
    })
    void aBoundImpliesTheWaveletCodec(String flags, double most) throws IOException {
        JsonObject result =
                starq.run("compress @a.npy -o @a.starq --json " + flags).json().getAsJsonObject();
        starq.succeed("decompress @a.starq -o @b.npy --dtype source");

        assertThat(result.get("codec").getAsString()).isEqualTo("wavelet");
        assertThat(result.keySet()).contains("relative_error", "bytes").doesNotContain("multirank");
        assertThat(Arrays.stream(TensorOps.of(Arena.ofAuto())
                                .subtract(starq.load("a.npy"), starq.load("b.npy"))
                                .toDoubleArray())
                        .map(Math::abs)
                        .max())
                .hasValue(most)
                .hasValue(result.get("max_error").getAsDouble());
        assertThat(starq.succeed("info @a.starq").out())
                .contains("wavelet", "max error")
                .doesNotContain("rank");
    }

    @ParameterizedTest
    @CsvSource({
        "--codec wavelet --rank 3, takes --error", "--codec svd --lossless, need --codec wavelet",
                "--lossless --error 0.1, exactly one",
        "--max-error -1, at least 0", "--codec wavelet --error 0.1 --precision float32, --precision",
                "--codec zip --error 0.1, --codec"
    })
    void flagsThatDoNotGoTogetherAreWrongUsage(String flags, String cause) {
        Starq.Run run = starq.run("compress @a.npy -o @a.starq " + flags);

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(cause);
    }

    @Test
    void compareAndSweepGiveTheBytesThatCompressWrites() throws IOException {
        JsonObject first = starq.run("compare @a.npy -p 2 --rank 2 --json")
                .json()
                .getAsJsonArray()
                .get(0)
                .getAsJsonObject();
        starq.succeed("sweep @a.npy -o @report");
        starq.save("doubles.npy", starq.load("a.npy"));
        Starq.Run wavelet = starq.run("compress @doubles.npy -o @a.starq --json --codec wavelet --error 0.03");

        assertThat(first.getAsJsonArray("codecs").asList().stream().map(JsonElement::getAsJsonObject))
                .hasSize(2)
                .allMatch(codec -> codec.get("relative_error").getAsDouble()
                                <= first.get("relative_error").getAsDouble()
                        && codec.get("bytes").getAsLong() > 0);
        assertThat(Files.readAllLines(folder.resolve("report/bytes.csv")))
                .hasSize(9)
                .contains("wavelet,0.03," + wavelet.number("relative_error") + "," + (long) wavelet.number("bytes"));
        assertThat(folder.resolve("report/report.html")).content().contains("Error against bytes");
    }
}
