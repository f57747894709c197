package dev.starq.kernels.jit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.warmup.AllKernels;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A kernel that is too large for C1 to profile may never reach C2, and then only the twin would run. */
class CompilabilityTest {

    @ParameterizedTest
    @CsvSource({
        "128, aarch64, FloatTile::",
        "128, amd64, FloatStagedTile::",
        "256, amd64, FloatStagedTile::",
        "512, amd64, FloatTile::"
    })
    void everyDrillRunsAndC1CompilesEveryLargeKernelWithProfiling(int bits, String processor, String largestTile)
            throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "-Dstarq.vectorBits=" + bits,
                        // Only a processor with 16 registers stages its tiles.
                        "-Dos.arch=" + processor,
                        // C2 must exist for the width to count, but need not run.

                        "-XX:Tier4InvocationThreshold=2000000000",
                        "-XX:Tier4CompileThreshold=2000000000",
                        "-XX:Tier4BackEdgeThreshold=2000000000",
                        "-Xbatch",
                        "-XX:+PrintCompilation",
                        "-XX:Tier3InvocationThreshold=10",
                        "-XX:Tier0InvokeNotifyFreqLog=2",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Drills.class.getName())
                .redirectErrorStream(true)
                .start();
        String log = new String(process.getInputStream().readAllBytes(), UTF_8);

        assertThat(process.waitFor())
                .as(() -> log.substring(Math.max(0, log.indexOf("Exception in"))))
                .isZero();
        assertThat(log.lines()
                        .filter(line -> line.contains("dev.starq.kernels"))
                        .toList()
                        .toString())
                .contains(
                        largestTile,
                        largestTile.replace("Float", "Double"),
                        "DoubleStrip$Vectors::run",
                        "FloatTransposer$Vectors::run",
                        "DoubleDots$Vectors::run")
                .doesNotContain("out of virtual registers");
    }

    static final class Drills {
        private Drills() {}

        public static void main(String[] args) {
            MemorySegment memory = Arena.global().allocate(DrillLoop.MEMORY_BYTES);
            for (Kernel kernel : AllKernels.list()) {
                for (Kernel.Drill drill : kernel.drills) {
                    for (int call = 0; call < 4 * Kernel.CALLS; call++) {
                        drill.run(call % Kernel.CALLS, memory);
                    }
                }
            }
        }
    }
}
