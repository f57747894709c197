package dev.starq.kernels.jit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.warmup.AllKernels;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** A kernel that is too large for C1 to profile may never reach C2, and then only the twin would run. */
class CompilabilityTest {

    @Test
    void c1CompilesEveryLargeKernelWithProfiling() throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "-Dstarq.vectorBits=512",
                        "-XX:TieredStopAtLevel=3",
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

        assertThat(process.waitFor()).isZero();
        assertThat(log.lines()
                        .filter(line -> line.contains("dev.starq.kernels"))
                        .toList()
                        .toString())
                .contains(
                        "DoubleTile::",
                        "FloatTile::",
                        "DoubleStrip::",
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
