package dev.starq.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The examples and the manual's snippets, run as a user would: from source, against the jars. */
class ExamplesIT {

    private static final Path ROOT = Path.of(System.getProperty("starq.root"));
    private static final String FLAG = "--add-modules=jdk.incubator.vector";

    @TempDir
    Path folder;

    private String example(String name, String classPath) throws IOException, InterruptedException {
        return Jvm.run(
                folder, FLAG, "-cp", classPath, ROOT + "/examples/main/java/dev/starq/examples/" + name + ".java");
    }

    @Test
    void aCubeInTheCallersSegmentIsCompressed() throws IOException, InterruptedException {
        String output = example("CompressOwnSegment", Jvm.jars("starq-(kernels|core|formats|codec|io)-.*"));

        assertThat(Jvm.number(output, "bytes")).isLessThan(100 * 80 * 120 * 4 / 100);
        assertThat(Jvm.number(output, "error")).isBetween(0.0, 0.01);
        assertThat(Jvm.number(output, "cell")).isCloseTo(0, within(0.1));
    }

    @Test
    void theLoopFindsTheMeanOfItsNoise() throws IOException, InterruptedException {
        // The first slice is about sqrt(64) / 2 throughout, so its Gram matrix has the value (48 * 4)^2.
        assertThat(Jvm.number(example("FlatLoop", Jvm.core()), "largest")).isCloseTo(192.0 * 192, within(500.0));
    }

    @Test
    void theCameraFlagsJustTheFramesWithTheFigure() throws IOException, InterruptedException {
        assertThat(example("WatchCamera", Jvm.core()).lines().filter(line -> line.startsWith("new in frame")))
                .containsExactly(
                        "new in frame 200",
                        "new in frame 201",
                        "new in frame 202",
                        "new in frame 203",
                        "new in frame 204");
    }

    @Test
    void halfOfTheEntriesAreRecovered() throws IOException, InterruptedException {
        assertThat(Jvm.number(example("FillMissing", Jvm.core()), "error")).isLessThan(0.001);
    }

    @ParameterizedTest
    @CsvSource({"true, 'true'", "false, 'false'"})
    void coreRunsOnTheModulePathWithKernelsAlone(boolean flag, String vectorised)
            throws IOException, InterruptedException {
        Files.writeString(folder.resolve("module-info.java"), "module user { requires dev.starq.core; }");
        Path main =
                Files.writeString(Files.createDirectory(folder.resolve("user")).resolve("Main.java"), """
                package user;
                import dev.starq.*;
                public class Main {
                    public static void main(String[] args) {
                        var arena = java.lang.foreign.Arena.ofAuto();
                        Tensor ones = Tensor.allocate(arena, ElementType.FLOAT64, 40, 40, 4).setAll((i, j, k) -> 1);
                        TensorSvd svd = StarAlgebra.of(Transform.fitted(ones, 1), arena).svd(ones, Truncation.rank(1));
                        System.out.println("value " + svd.singularValues(0)[0]);
                        System.out.println(Tensor.class.getModule() + " " + Engine.isVectorised());
                    }
                }
                """);

        String output = Jvm.run(folder, flag ? FLAG : "-Dno.flag", "-p", Jvm.core(), main.toString());

        assertThat(Jvm.number(output, "value")).isCloseTo(80, within(1e-12));
        assertThat(output).contains("module dev.starq.core " + vectorised);
    }

    /** The README's is a whole program. */
    @Test
    void theReadmeExampleRuns() throws IOException, InterruptedException {
        Files.writeString(folder.resolve("Example.java"), snippets("README.md").getFirst());

        assertThat(Jvm.run(folder, FLAG, "-cp", Jvm.core(), "Example.java")).contains("star-Q SVD of implicit rank");
    }

    @Test
    void theSnippetsOfTheManualRun() throws IOException, InterruptedException {
        List<String> snippets = new ArrayList<>(snippets("docs/library.md"));
        snippets.addAll(snippets("docs/scale.md"));
        snippets.addAll(snippets("docs/methods.md"));
        snippets.removeIf(snippet -> snippet.contains("SparkArchives"));
        Files.writeString(
                folder.resolve("Manual.java"),
                """
                import dev.starq.*;
                import dev.starq.io.*;
                import dev.starq.io.local.*;
                import dev.starq.methods.*;
                void main() throws Exception {
                    Arena arena = Arena.ofAuto();
                    MemorySegment segment = arena.allocate(8L * 145 * 145 * 220);
                    Path file = Files.write(Path.of("cube.raw"), new byte[8 * 145 * 145 * 220]);
                    Tensor noise = Tensor.allocate(arena, ElementType.FLOAT64, 145, 145, 220);
                    List<Tensor> cubes = List.of(noise.setAll((i, j, k) -> 100 + Math.random()));
                    LocalArchives.of().compress(noise, Path.of("a.starq"), Compression.of(Truncation.rank(1)).withP(1));
                    LocalArchives.of().decompress(Path.of("a.starq"), Path.of("huge.npy"), Decompression.whole());
                """
                        + snippets.stream()
                                .map(code -> "{\n" + code + "}\nIO.println(\"ran\");\n")
                                .collect(Collectors.joining())
                        + "}");

        String output =
                Jvm.run(folder, FLAG, "-cp", Jvm.jars("starq-(kernels|core|formats|codec|io)-.*"), "Manual.java");

        assertThat(output.lines().filter("ran"::equals)).hasSameSizeAs(snippets).hasSizeGreaterThan(2);
    }

    private static List<String> snippets(String page) throws IOException {
        return Pattern.compile("(?s)```java\n(.*?)```")
                .matcher(Files.readString(ROOT.resolve(page)))
                .results()
                .map(block -> block.group(1))
                .toList();
    }
}
