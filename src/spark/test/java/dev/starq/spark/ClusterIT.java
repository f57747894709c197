package dev.starq.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.starq.ElementType;
import dev.starq.Truncation;
import dev.starq.io.Compression;
import dev.starq.io.local.LocalArchives;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.launcher.JavaModuleOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The packaged job under spark-submit, on two executor processes that talk over loopback. */
@EnabledOnOs({OS.LINUX, OS.MAC})
class ClusterIT {

    @TempDir
    Path folder;

    @Test
    @Timeout(600)
    void killingAnExecutorMidJobChangesNothing() throws IOException, InterruptedException {
        Path input = Cubes.write(folder.resolve("a.npy"), ElementType.FLOAT32, 300, 260, 96, 0);
        Path local = folder.resolve("local.starq"), cluster = folder.resolve("cluster.starq");
        LocalArchives.of().compress(input, local, Compression.of(Truncation.relativeError(0.05)));
        Process submit = submit("compress", input.toString(), "-o", cluster.toString(), "--error", "0.05");
        StringBuilder log = new StringBuilder();
        String killed = "";
        try (BufferedReader err = submit.errorReader(UTF_8)) {
            for (String line = err.readLine(); line != null; line = err.readLine()) {
                log.append(line).append('\n');
                // By now the executors hold the transformed slices, so half of those are lost.
                if (line.equals("starq: singular values")) {
                    killed = killAnExecutor(submit);
                }
            }
            assertThat(submit.waitFor()).as("%s", log).isZero();
        } finally {
            submit.descendants().forEach(ProcessHandle::destroyForcibly);
            submit.destroyForcibly();
        }

        JsonObject kernels = JsonParser.parseString(Files.readString(folder.resolve("out")))
                .getAsJsonObject()
                .getAsJsonObject("executor_kernels");
        assertThat(log).contains("Lost executor " + killed + " ");
        assertThat(kernels.keySet()).contains("0", "1", killed).doesNotContain("driver");
        assertThat(kernels.asMap().values()).allMatch(kind -> kind.getAsString().equals("vector"));
        assertThat(Files.mismatch(cluster, local)).isEqualTo(-1);
    }

    /** Returns its ID.  */
    private static String killAnExecutor(Process submit) {
        List<ProcessHandle> executors = submit.children()
                .filter(process -> process.info().commandLine().orElse("").contains("--executor-id"))
                .toList();
        assertThat(executors).hasSize(2);
        String id =
                executors.getFirst().info().commandLine().orElseThrow().replaceAll(".*--executor-id (\\d+).*", "$1");
        assertThat(executors.getFirst().destroyForcibly()).isTrue();
        return id;
    }

    /** Spark's own jars make a Spark home, so the executors get starq only as the job's jar. */
    private Process submit(String... arguments) throws IOException {
        Path home = folder.resolve("spark"), jars = Files.createDirectories(home.resolve("jars"));
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (entry.endsWith(".jar")
                    && !Path.of(entry).getFileName().toString().matches("(starq|picocli).*")) {
                Files.copy(Path.of(entry), jars.resolve(Path.of(entry).getFileName()));
            }
        }
        Files.createFile(home.resolve("RELEASE"));
        List<String> command =
                new ArrayList<>(List.of(System.getProperty("java.home") + "/bin/java", "-cp", jars + "/*"));
        command.addAll(List.of(JavaModuleOptions.defaultModuleOptionArray()));
        command.addAll(List.of("org.apache.spark.deploy.SparkSubmit", "--master", "local-cluster[2,1,1024]"));
        for (String setting : List.of(
                "spark.ui.enabled=false",
                "spark.driver.host=127.0.0.1",
                "spark.cores.max=2",
                "spark.scheduler.minRegisteredResourcesRatio=1",
                "spark.scheduler.maxRegisteredResourcesWaitingTime=120s",
                "spark.shuffle.io.maxRetries=0",
                // Without the warm-up, no work is left to the scalar twin.
                "spark.executor.extraJavaOptions=-Dstarq.kernels=vector")) {
            command.addAll(List.of("--conf", setting));
        }
        command.add(System.getProperty("job.jar"));
        command.addAll(List.of(arguments));
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(folder.resolve("out").toFile());
        builder.environment()
                .putAll(Map.of(
                        "SPARK_HOME",
                        home.toString(),
                        "JAVA_HOME",
                        System.getProperty("java.home"),
                        "JDK_JAVA_OPTIONS",
                        "\"@" + System.getProperty("starq.root") + "/src/cli/dist/jvm.options\"",
                        "SPARK_SCALA_VERSION",
                        "2.13",
                        "SPARK_LOCAL_IP",
                        "127.0.0.1"));
        return builder.start();
    }
}
