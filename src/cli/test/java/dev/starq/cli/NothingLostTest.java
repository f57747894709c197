package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starq.ElementType;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a command must not destroy, drop or hide without a word. */
class NothingLostTest {

    @TempDir
    Path folder;

    private Starq starq;

    @BeforeEach
    void writeInput() throws IOException {
        starq = new Starq(folder);
        starq.save("a.npy", cube(0));
    }

    private static Tensor cube(double mean) {
        Random random = new Random(1);
        return Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT64, 30, 20, 6)
                .setAll((i, j, k) -> mean + Math.sin(i * j / 50.0 + k) + 0.01 * random.nextGaussian());
    }

    @Test
    void onlyAnErrorThatHidesTheVariationIsWarnedOf() throws IOException {
        starq.save("kelvin.npy", cube(280));
        Tensor holes = cube(5);
        holes.range(Mode.ONE, 0, 2).setAll((_, _, _) -> -9999);
        starq.save("holes.npy", holes);
        String options = " -o @o.starq --force --error 0.01";

        assertThat(starq.succeed("compress @a.npy" + options).err()).isEmpty();
        assertThat(starq.succeed("compress @kelvin.npy" + options).err())
                .contains("--normalise")
                .doesNotContain("--nodata");
        assertThat(starq.succeed("compress @kelvin.npy --normalise" + options).err())
                .isEmpty();
        assertThat(starq.succeed("compress @holes.npy" + options).err())
                .contains("--normalise", "240 cells", "--nodata -9999");
        assertThat(starq.succeed("compress @holes.npy --nodata -9999" + options).err())
                .isEmpty();
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void replacingAFileKeepsItsMode() throws IOException {
        Path file = Files.createFile(folder.resolve("o.starq"));
        for (String mode : List.of("rw-------", "rw-rw-r--")) {
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
            starq.succeed("compress @a.npy -o @o.starq --rank 1 --force");
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                    .isEqualTo(mode);
        }
    }

    @ParameterizedTest
    @CsvSource({"x.img, x.img.hdr", "x, x.hdr"})
    void noFileOfAnEarlierEnviImageStaysInCharge(String data, String header) throws IOException {
        Files.write(folder.resolve(data), new byte[8]);
        Files.writeString(folder.resolve(header), "ENVI\nlines = 2\nsamples = 2\nbands = 2\ndata type = 1\n");

        assertThat(starq.run("convert @a.npy -o @x.hdr").err()).contains("--force");
        starq.succeed("convert @a.npy -o @x.hdr --force");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("a.npy", "x.hdr", "x.img");
        assertThat(starq.load("x.img").toDoubleArray()).isEqualTo(cube(0).toDoubleArray());
    }

    @Test
    void anOutputTooLargeForItsFormatIsRefusedBeforeTheInputIsRead() throws IOException {
        try (RandomAccessFile sparse =
                new RandomAccessFile(folder.resolve("big.bin").toFile(), "rw")) {
            sparse.setLength(1000L * 1000 * 300);
        }

        assertThat(starq.run("convert @big.bin --shape 1000x1000x300 --raw-type uint8 -o @o.mat")
                        .err())
                .contains("at most 2 GB");
    }

    @Test
    void aMatrixIsAppliedAsTheUserSays() throws IOException {
        Tensor q = Transform.random(6, 6, 1).matrix(Arena.ofAuto());
        starq.save("q.npy", q);
        starq.save("twice.npy", TensorOps.of(Arena.ofAuto()).scale(q, 2));
        ToDoubleFunction<String> error = transform -> starq.run(
                        "compress @a.npy -o @o.starq --force --json --rank 1 --precision float64 --transform "
                                + transform)
                .number("relative_error");
        double asQ = error.applyAsDouble("@q.npy"), asM = error.applyAsDouble("@twice.npy");

        assertThat(Math.abs(asQ - asM)).isGreaterThan(1e-4);
        assertThat(error.applyAsDouble("@q.npy --transform-as M")).isCloseTo(asM, within(1e-12));
        assertThat(error.applyAsDouble("@twice.npy --transform-as Q")).isCloseTo(asQ, within(1e-12));
    }

    @Test
    void whatAVideoLosesIsSaidAndACutOneIsRefused() throws IOException {
        Shared.program(
                "ffmpeg",
                "-v",
                "error",
                "-f",
                "lavfi",
                "-i",
                "testsrc=s=64x48:d=2",
                "-c:v",
                "ffv1",
                folder.resolve("a.mkv").toString());
        Shared.program(
                "ffmpeg",
                "-v",
                "error",
                "-i",
                folder.resolve("a.mkv").toString(),
                "-vf",
                "select='not(between(n,10,20))'",
                "-vsync",
                "vfr",
                "-c:v",
                "ffv1",
                folder.resolve("gaps.mkv").toString());
        byte[] whole = Files.readAllBytes(folder.resolve("a.mkv"));
        Files.write(folder.resolve("cut.mkv"), Arrays.copyOf(whole, whole.length / 2));

        assertThat(starq.succeed("convert @a.mkv -o @o.npy --force").err()).contains("--colour");
        assertThat(starq.succeed("convert @a.mkv -o @o.npy --force --colour").err())
                .isEmpty();
        assertThat(starq.load("o.npy").slices()).isEqualTo(3 * 50);
        assertThat(starq.succeed("convert @gaps.mkv -o @o.npy --force --colour").err())
                .contains("resampled");
        assertThat(starq.run("convert @cut.mkv -o @o.npy --force").err()).contains("truncated");
    }
}
