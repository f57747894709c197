package dev.starq.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.starq.formats.InputFile;
import dev.starq.formats.array.Grid;
import dev.starq.formats.description.Dataset;
import dev.starq.testkit.Shared;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Files that other programs wrote, against what their own readers give. Each is converted, compressed and restored. */
class FieldFilesTest {

    private static final double ERROR = 0.01;

    @TempDir
    Path folder;

    @TestFactory
    Stream<DynamicTest> theSharedFilesHold() throws IOException {
        Shared.program("ffmpeg", "-version");
        try (Stream<Path> files = Files.list(Shared.file("field"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.copy(file, folder.resolve(file.getFileName()));
            }
        }
        return cases(76);
    }

    @TestFactory
    Stream<DynamicTest> generatedFilesHold() throws IOException, InterruptedException {
        Python.run("make_files.py", folder.toString());
        return cases(140);
    }

    @Test
    void gdalAndNetCdf4ReadOurFilesAsTheyReadTheSources() throws IOException, InterruptedException {
        Python.run("read_back.py", "make", folder.toString());
        Starq starq = new Starq(folder);
        Map<String, String> formats = Map.of(
                "utm.img",
                "tif nc img",
                "degrees.tif",
                "tif nc img",
                "laea.tif",
                "tif nc",
                "custom.tif",
                "tif",
                "packed.nc",
                "nc tif",
                "unsigned.nc",
                "nc",
                "floats.nc",
                "nc tif");
        formats.forEach((source, endings) -> {
            starq.succeed("compress @" + source + " -o @a.starq --force --error 0.01"
                    + (source.endsWith(".nc") ? " --normalise" : ""));
            for (String ending : endings.split(" ", -1)) {
                starq.succeed("convert @%s -o @%1$s.convert.%s --dtype source".formatted(source, ending));
                starq.succeed("decompress @a.starq -o @%s.source.%s --dtype source".formatted(source, ending));
                starq.succeed("decompress @a.starq -o @%s.plain.%s".formatted(source, ending));
                if (ending.equals("nc") || !source.endsWith(".nc")) {
                    starq.succeed(
                            "decompress @a.starq -o @%s.cut.%s --slices 1: --dtype source".formatted(source, ending));
                }
            }
            for (String codec : List.of("svd", "wavelet")) {
                starq.succeed("compress @" + source + " -o @a.starq --force --error 0.01 --codec " + codec
                        + (source.endsWith(".nc") ? " --normalise --axis 0" : ""));
                for (String ending : endings.split(" ", -1)) {
                    starq.succeed("decompress @a.starq -o @%s.%s-window.%s --rows 2:9 --columns 3:"
                            .formatted(source, codec, ending));
                }
            }
        });

        assertThat(Python.run("read_back.py", "check", folder.toString())).contains("82 files read the same");
    }

    private Stream<DynamicTest> cases(int atLeast) throws IOException {
        List<String> lines = Files.readAllLines(folder.resolve("cases.csv"));
        assertThat(lines).hasSizeGreaterThan(atLeast);
        return lines.stream()
                .skip(1)
                .map(line -> line.split(",", -1))
                .map(row -> dynamicTest(row[0], () -> check(row[0], "@" + row[0] + " " + row[1] + " --force", row[2])));
    }

    private void check(String file, String input, String must) throws IOException {
        Starq starq = new Starq(folder);
        Starq.Run converted = starq.run("convert " + input + " -o @a.npy");
        if (must.startsWith("refuse") || (must.contains("refuse") && converted.status() != 0)) {
            assertThat(converted.status()).as(file).isEqualTo(1);
            assertThat(converted.err())
                    .contains(file, must.replaceFirst(".*refuse( with )?", ""))
                    .doesNotContain("Exception", "null");
            return;
        }
        assertThat(converted.status()).as(converted.err()).isZero();
        Dataset expected = InputFile.open(folder.resolve("expected.npz")).read(file, Grid.DEFAULT_AXIS, Arena.ofAuto());
        double[] want = expected.tensor().toDoubleArray(),
                got = starq.load("a.npy").toDoubleArray();
        assertThat(InputFile.open(folder.resolve("a.npy")).select(null).description().shape().sizes().stream()
                        .filter(size -> size > 1))
                .as(file)
                .containsExactlyElementsOf(expected.description().shape().sizes().stream()
                        .filter(size -> size > 1)
                        .toList());
        int[] valid = IntStream.range(0, want.length)
                .filter(at -> !Double.isNaN(want[at]))
                .toArray();
        assertThat(Arrays.stream(valid)
                        .filter(at -> !(Math.abs(got[at] - want[at]) <= 1e-5 + 1e-6 * Math.abs(want[at])))
                        .count())
                .as("cells of %s that differ", file)
                .isZero();
        if (must.equals("convert")) {
            return;
        }

        Starq.Run compressed = starq.run("compress " + input + " -o @a.starq --json --error " + ERROR);
        assertThat(compressed.number("missing_cells")).as(file).isEqualTo((double) (want.length - valid.length));
        if (must.equals("warn")) {
            assertThat(compressed.err()).as(file).contains("--normalise");
        }
        starq.succeed("decompress @a.starq -o @a.npy --force");
        double[] back = starq.load("a.npy").toDoubleArray();
        assertThat(Arrays.stream(valid).mapToDouble(at -> back[at] - want[at]).reduce(0, Math::hypot))
                .as(file)
                .isLessThanOrEqualTo(1.0001
                        * ERROR
                        * Arrays.stream(valid).mapToDouble(at -> want[at]).reduce(0, Math::hypot));
        if (!expected.tensor().type().isComplex()) {
            checkBound(input, got, valid);
        }
    }

    private void checkBound(String input, double[] values, int[] valid) throws IOException {
        Starq starq = new Starq(folder);
        double bound = ERROR
                * Arrays.stream(valid)
                        .mapToDouble(at -> Math.abs(values[at]))
                        .max()
                        .orElse(0);
        starq.succeed("compress " + input + " -o @a.starq --max-error " + bound);
        for (String dtype : List.of("float64", "source")) {
            starq.succeed("decompress @a.starq -o @a.npy --force --dtype " + dtype);
            double[] back = starq.load("a.npy").toDoubleArray();
            assertThat(Arrays.stream(valid)
                            .filter(at -> !(Math.abs(back[at] - values[at]) <= bound))
                            .count())
                    .as("cells of %s beyond the bound", input)
                    .isZero();
        }
    }
}
