package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EngineTest {

    /** Each CI run with other JVM options says which kernels it means to test. */
    @Test
    void theKernelsUnderTestAreTheIntendedOnes() {
        assertThat(Engine.vectorBits()).isEqualTo(Integer.getInteger("expected.bits", widthOfThisJvm()));
        assertThat(Engine.scalarReason().isEmpty())
                .isEqualTo(Engine.isVectorised())
                .isEqualTo(Engine.vectorBits() > 0);
    }

    private static int widthOfThisJvm() {
        HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        int bits = Byte.SIZE * Integer.parseInt(vm.getVMOption("MaxVectorSize").getValue());
        return bits >= 128 && Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue()) ? Math.min(512, bits) : 0;
    }

    /** A fresh JVM starts on the scalar twin, and changes to the vector kernels as they are compiled. */
    @Test
    void coldAndHotRunsGiveTheSameBits() throws IOException, InterruptedException {
        assertThat(fingerprints("auto")).hasSize(1).isEqualTo(fingerprints("vector"));
    }

    private static Object[] fingerprints(String kernels) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java,
                        "--add-modules=jdk.incubator.vector",
                        "-Dstarq.kernels=" + kernels,
                        "-cp",
                        System.getProperty("java.class.path"),
                        Job.class.getName())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        String printed = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).isZero();
        return printed.lines().distinct().toArray();
    }

    static final class Job {
        private Job() {}

        public static void main(String[] args) {
            for (int round = 0; round < 12; round++) {
                try (Arena arena = Arena.ofShared()) {
                    int[] hashes = Arrays.stream(new int[] {6, 45})
                            .map(n -> {
                                Tensor a = Tensor.allocate(arena, ElementType.FLOAT64, n, n + 7, 40)
                                        .copyFrom(new Random(n)
                                                .doubles(40L * n * (n + 7))
                                                .toArray());
                                TensorSvd svd = StarAlgebra.of(Transform.fitted(a, 20), arena)
                                        .svd(a, Truncation.rank(4));
                                return Arrays.hashCode(svd.reconstruct().toDoubleArray())
                                        ^ Double.hashCode(svd.error().relative());
                            })
                            .toArray();
                    System.out.println(Arrays.toString(hashes));
                }
            }
        }
    }
}
