package dev.starq.kernels.jit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs in a JVM of its own, since the other tests force the vector kernels, which switches the heater off. */
class HeaterTest {
    @Test
    void aKernelThatBoxesAgainIsDrilledAgain() throws IOException, InterruptedException {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--add-modules=jdk.incubator.vector",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Relapse.class.getName())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as("%s", output).isZero();
        assumeTrue(output.contains("can heat true"), "needs vectors and FMA");
        assertThat(output.lines())
                .containsSubsequence(
                        "at first: compiled",
                        "after one boxing call: compiled",
                        "after a clean call: compiled",
                        "after one boxing call: compiled",
                        "after a second: twin",
                        "after the drill: compiled");
    }

    /** Plays a kernel whose calls allocate on demand, and whose drill passes when it is told to. */
    static final class Relapse {
        private static volatile boolean drillBoxes;
        static volatile byte[] garbage = new byte[0];

        private Relapse() {}

        public static void main(String[] args) {
            System.out.println("can heat " + Platform.CAN_HEAT);
            Kernel kernel = new Kernel("relapsing", 1, (_, _) -> allocateIf(drillBoxes));
            Heater.heat(List.of(kernel));
            report("at first", kernel);
            drillBoxes = true;
            try (Gate gate = new Gate(() -> {})) {
                call(gate, kernel, true, "after one boxing call");
                call(gate, kernel, false, "after a clean call");
                call(gate, kernel, true, "after one boxing call");
                call(gate, kernel, true, "after a second");
            }
            drillBoxes = false;
            Heater.heat(List.of(kernel));
            report("after the drill", kernel);
        }

        private static void call(Gate gate, Kernel kernel, boolean boxes, String name) {
            if (gate.enter(kernel, 1 << 20)) {
                allocateIf(boxes);
                gate.leave();
            }
            report(name, kernel);
        }

        private static void allocateIf(boolean boxes) {
            if (boxes) {
                garbage = new byte[1 << 14];
            }
        }

        private static void report(String when, Kernel kernel) {
            System.out.println(when + ": " + (kernel.isCompiled() ? "compiled" : "twin"));
        }
    }
}
