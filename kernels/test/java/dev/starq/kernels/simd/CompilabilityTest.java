package dev.starq.kernels.simd;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Stored;
import dev.starq.kernels.Warmup.Drill;
import dev.starq.kernels.Workers;
import dev.starq.kernels.f64.GemmDrills;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A kernel that is too large for C1 to profile may never reach C2, and then only the twin would run. */
class CompilabilityTest {

    @Test
    void c1CompilesEveryLargeKernelWithProfiling() throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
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
                .contains(".Tile::", "EdgeTile::", "StreamTile::", "SmallGemm::multiply", "DotTile::", "UpdateTile::")
                .doesNotContain("out of virtual registers");
    }

    static final class Drills {
        private Drills() {}

        public static void main(String[] args) {
            Workers.of(1).run(1, 0, workspace -> _ -> {
                List<Drill> drills = new ArrayList<>(new SimdDrills(new VectorSimd()).forMatrices());
                for (int rows : new int[] {2, 512}) {
                    Batch tall = Stored.blank(Element.FLOAT64, Stored.Layout.PACKED, rows, 2, 9);
                    drills.addAll(new GemmDrills(workspace)
                            .of(tall, Stored.blank(Element.FLOAT64, Stored.Layout.PACKED, 2, 2, 9), tall));
                }
                for (int round = 0; round < 10; round++) {
                    drills.forEach(drill -> drill.run().run());
                }
            });
        }
    }
}
