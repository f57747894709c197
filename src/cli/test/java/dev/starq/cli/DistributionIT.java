package dev.starq.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.ElementType;
import dev.starq.Engine;
import dev.starq.Tensor;
import dev.starq.formats.array.Grid;
import dev.starq.formats.array.NumberType;
import dev.starq.formats.file.Folder;
import dev.starq.formats.numpy.Npy;
import dev.starq.io.internal.output.AtomicFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The archive of the command, unpacked far from the checkout. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class DistributionIT {

    private static final String NAME = "starq-" + System.getProperty("starq.version");

    @TempDir
    Path folder;

    private Path home;

    @BeforeEach
    void unpack() throws IOException, InterruptedException {
        Path parent = Files.createDirectory(folder.resolve("My Tools"));
        Path archive = Path.of("target", NAME + ".tar.gz").toAbsolutePath();
        output(start("tar", "-xzf", archive.toString(), "-C", parent.toString()));
        home = parent.resolve(NAME);
    }

    private Process start(String... command) throws IOException {
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().put("STARQ_JAVA_HOME", System.getProperty("java.home"));
        return builder.start();
    }

    private static String output(Process process) throws IOException, InterruptedException {
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as("%s", output).isZero();
        return output;
    }

    private void writeNoise(String name, int n1, int n2, int n3) throws IOException {
        Random random = new Random(1);
        Tensor a = Tensor.allocate(Arena.ofAuto(), ElementType.FLOAT32, n1, n2, n3)
                .setAll((_, _, _) -> random.nextInt(256));
        AtomicFile.write(folder.resolve(name), out -> Npy.write(Grid.of(a), NumberType.UINT8, out));
    }

    @Test
    void itRunsThroughALinkFromAPathWithSpaces() throws IOException, InterruptedException {
        String starq = Files.createSymbolicLink(folder.resolve("starq"), folder.relativize(home.resolve("bin/starq")))
                .toString();
        writeNoise("a b.npy", 9, 8, 7);

        assertThat(output(start(starq, "--version"))).isEqualTo(NAME.replace('-', ' ') + "\n");
        assertThat(output(start(starq, "doctor"))).contains(Engine.isVectorised() ? "vector\n" : "scalar\n");
        assertThat(output(start(starq, "compress", "a b.npy", "-o", "a b.starq", "--rank", "2")))
                .contains("9x8x7 uint8");
        assertThat(home.resolve("bin/starq.cmd")).content(UTF_8).contains("\r\n");
    }

    @Test
    void itRunsInTheCLocaleAndUnderAnotherCollector() throws IOException, InterruptedException {
        writeNoise("a.npy", 9, 8, 7);
        String script =
                "name=$(printf '\\303\\251t\\303\\251.npy'); mv a.npy $name; LC_ALL=C JAVA_TOOL_OPTIONS=-XX:+UseG1GC \"$0\" info $name; status=$?; rm $name; exit $status";

        assertThat(output(start("sh", "-c", script, home.resolve("bin/starq").toString())))
                .contains("9x8x7 uint8");
    }

    /** The signal is the one of {@code kill}, which the JVM treats as it does Ctrl-C. */
    @Test
    @Timeout(120)
    void stoppingItWhileItWritesLeavesNothing() throws IOException, InterruptedException {
        writeNoise("a.npy", 400, 400, 200);
        String starq = home.resolve("bin/starq").toString();
        output(start(
                starq,
                "compress",
                "a.npy",
                "-o",
                "a.starq",
                "--rank",
                "3",
                "--transform",
                "dct",
                "-p",
                "20",
                "--memory",
                "16m"));
        Process restoring = start(starq, "decompress", "a.starq", "-o", "b.hdr", "--memory", "16m");
        Folder files = Folder.around(folder.resolve("any"));
        while (restoring.isAlive() && files.names().stream().noneMatch(name -> name.endsWith(".tmp"))) {
            Thread.sleep(2);
        }

        restoring.destroy();

        assertThat(restoring.waitFor()).isEqualTo(143);
        assertThat(files.names()).containsExactlyInAnyOrder("My Tools", "a.npy", "a.starq");
    }

    @Test
    void noPackageDependsOnItselfThroughOthers() {
        StringWriter listing = new StringWriter();
        PrintWriter out = new PrintWriter(listing);
        List<String> arguments = new ArrayList<>(List.of("--ignore-missing-deps", "-verbose:class", "-filter:none"));
        for (String module : List.of("../../kernels", "../core", "../formats", "../codec", "../io", ".")) {
            arguments.add(module + "/target/classes/dev");
        }
        ToolProvider.findFirst("jdeps").orElseThrow().run(out, out, arguments.toArray(String[]::new));
        Map<String, Set<String>> uses = new TreeMap<>();
        Pattern.compile("(dev\\.starq[a-z0-9.]*)\\.[A-Z]\\S*\\s+-> (dev\\.starq[a-z0-9.]*)\\.[A-Z]")
                .matcher(listing.toString())
                .results()
                .filter(edge -> !edge.group(1).equals(edge.group(2)))
                .forEach(edge -> uses.computeIfAbsent(edge.group(1), _ -> new TreeSet<>())
                        .add(edge.group(2)));
        assertThat(uses).containsKeys("dev.starq", "dev.starq.kernels.svd", "dev.starq.io.local", "dev.starq.cli");

        // Peeling off the packages that use none of the remaining ones leaves exactly the cycles.
        for (int round = uses.size(); round > 0; round--) {
            uses.values().removeIf(used -> used.stream().noneMatch(uses::containsKey));
        }

        assertThat(uses).isEmpty();
    }
}
