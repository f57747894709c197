package dev.starq.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import dev.starq.ElementType;
import dev.starq.Engine;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.Transform;
import dev.starq.Truncation;
import dev.starq.kernels.jit.Tally;
import java.io.File;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which kernels a fresh JVM runs. The tests count operations, threads and bytes, and never read a clock. */
class ColdStartIT {

    private static final String VECTORS = "--add-modules=jdk.incubator.vector";
    private static final Path TASKSET = Path.of("/usr/bin/taskset");

    @TempDir
    Path folder;

    @Test
    void aLoopOfJobsSwitchesToVectorCodeAndTheWarmUpThreadEnds() throws IOException, InterruptedException {
        String output = scenario(List.of(), "loop", VECTORS);

        assertThat(Jvm.number(output, "first")).isLessThan(0.5);
        assertThat(Jvm.number(output, "last")).isGreaterThan(0.95);
        assertThat(output).contains("ended true").doesNotContain("scalar code");
    }

    @Test
    void soDoesOneOnASingleBusyCore() throws IOException, InterruptedException {
        assumeTrue(Files.isExecutable(TASKSET), "needs taskset");
        String core =
                Files.readString(Path.of("/proc/self/status")).replaceAll("(?s).*Cpus_allowed_list:\\s*(\\d+).*", "$1");

        String output = scenario(List.of(TASKSET.toString(), "-c", core), "busy", VECTORS);

        assertThat(Jvm.number(output, "last")).isGreaterThan(0.95);
    }

    @Test
    void oneLongCallWaitsForItsKernel() throws IOException, InterruptedException {
        assertThat(Jvm.number(scenario(List.of(), "long", VECTORS, "-XX:ActiveProcessorCount=2"), "first"))
                .isEqualTo(1);
    }

    @Test
    void afterWarmUpTheFirstJobOfEachPrecisionRunsOnVectorCode() throws IOException, InterruptedException {
        String output = scenario(List.of(), "warm", VECTORS);

        assertThat(Jvm.number(output, "first")).isEqualTo(1);
        assertThat(Jvm.number(output, "single")).isEqualTo(1);
    }

    @Test
    void tinyProductsAllocateLittleAndHeatNothing() throws IOException, InterruptedException {
        String output = scenario(List.of(), "tiny", VECTORS);

        assertThat(Jvm.number(output, "bytes")).isLessThan(4000);
        assertThat(Jvm.number(output, "threads")).isZero();
    }

    @Test
    void aForgottenModuleIsLoggedOnceAndAChoiceOfScalarCodeNever() throws IOException, InterruptedException {
        assertThat(scenario(List.of(), "warm"))
                .containsOnlyOnce("scalar code")
                .contains("without --add-modules jdk.incubator.vector");
        assertThat(scenario(List.of(), "tiny", "-Dstarq.kernels=scalar")).doesNotContain("scalar code");
    }

    @Test
    void vectorSupportThatIsSwitchedOffIsReported() throws IOException, InterruptedException {
        String output = Jvm.run(
                folder,
                VECTORS,
                "-XX:+UnlockExperimentalVMOptions",
                "-XX:-EnableVectorSupport",
                "-cp",
                Jvm.jars("starq-(kernels|core)-.*|test-classes"),
                Scenario.class.getName(),
                "tiny");
        assertThat(output).contains("vectorised false", "EnableVectorSupport");
    }

    @Test
    void closingTheClassLoaderEndsTheWarmUpQuietly() throws IOException, InterruptedException {
        String output = Jvm.run(
                folder,
                VECTORS,
                "-cp",
                Jvm.jars("test-classes"),
                Host.class.getName(),
                Jvm.jars("starq-(kernels|core)-.*|test-classes"));
        assertThat(output).contains("ended").doesNotContain("Error", "Exception");
    }

    /** Loads starq as a container does, starts its warm-up, and unloads it at once. */
    static final class Host {
        private Host() {}

        public static void main(String[] args) throws IOException, ReflectiveOperationException, InterruptedException {
            List<URL> jars = new ArrayList<>();
            for (String jar : args[0].split(File.pathSeparator, -1)) {
                jars.add(Path.of(jar).toUri().toURL());
            }
            try (URLClassLoader loader =
                    new URLClassLoader(jars.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
                Method main = loader.loadClass("dev.starq.examples.ColdStartIT$Scenario")
                        .getMethod("main", String[].class);
                main.setAccessible(true);
                main.invoke(null, (Object) new String[] {"start"});
            }
            for (Thread thread : Thread.getAllStackTraces().keySet()) {
                if (thread.getName().equals("starq-warm-up")) {
                    thread.join();
                }
            }
            System.out.println("ended");
        }
    }

    private String scenario(List<String> launcher, String name, String... options)
            throws IOException, InterruptedException {
        List<String> arguments = new ArrayList<>(List.of(options));
        arguments.addAll(
                List.of("-cp", Jvm.jars("starq-(kernels|core)-.*|test-classes"), Scenario.class.getName(), name));
        String output = Jvm.run(folder, launcher, arguments);
        assumeTrue(!arguments.contains(VECTORS) || output.contains("vectorised true"), "needs vectors and FMA");
        return output;
    }

    static final class Scenario {
        private static final int MAX_ROUNDS = 3000;

        private Scenario() {}

        public static void main(String[] args) throws InterruptedException {
            Tensor a = noise(ElementType.FLOAT64, 80, 100, 60);
            switch (args[0]) {
                case "loop" -> {
                    loop(a);
                    System.out.println("ended " + warmUpEnds());
                }
                case "start" -> {
                    for (int round = 0; round < 3; round++) {
                        job(a);
                    }
                }
                case "busy" -> {
                    Thread.ofPlatform().daemon().start(() -> {
                        while (!Thread.interrupted()) {
                            Thread.onSpinWait();
                        }
                    });
                    loop(a);
                }
                case "long" -> {
                    Tensor large = noise(ElementType.FLOAT64, 1000, 1000, 2);
                    System.out.println(
                            "first " + share(() -> TensorOps.of(Arena.global()).facewiseProduct(large, large)));
                }
                case "warm" -> {
                    Engine.warmUp();
                    Engine.warmUp();
                    System.out.println("first " + job(a));
                    System.out.println("single " + job(noise(ElementType.FLOAT32, 80, 100, 60)));
                }
                default -> tiny();
            }
            System.out.println("vectorised " + Engine.isVectorised() + " "
                    + Engine.scalarReason().orElse(""));
        }

        private static void loop(Tensor a) {
            double share = job(a);
            System.out.println("first " + share);
            for (int round = 0; round < MAX_ROUNDS && share <= 0.95; round++) {
                share = job(a);
            }
            System.out.println("last " + share);
        }

        private static boolean warmUpEnds() throws InterruptedException {
            boolean ended = true;
            for (Thread thread : Thread.getAllStackTraces().keySet()) {
                if (thread.getName().equals("starq-warm-up")) {
                    thread.join(120_000);
                    ended &= thread.isDaemon() && !thread.isAlive();
                }
            }
            return ended;
        }

        private static void tiny() {
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            Tensor a = noise(ElementType.FLOAT64, 3, 3, 4);
            StarAlgebra star = StarAlgebra.of(
                    Transform.tProduct(4),
                    SegmentAllocator.prefixAllocator(Arena.global().allocate(512, 64)));
            star.multiply(a, a);
            long started = threads.getTotalStartedThreadCount(), before = threads.getCurrentThreadAllocatedBytes();
            int calls = 20_000;
            for (int call = 0; call < calls; call++) {
                star.multiply(a, a);
            }
            System.out.println("bytes " + (threads.getCurrentThreadAllocatedBytes() - before) / calls);
            System.out.println("threads " + (threads.getTotalStartedThreadCount() - started));
        }

        private static double job(Tensor a) {
            try (Arena arena = Arena.ofShared()) {
                return share(
                        () -> StarAlgebra.of(Transform.fitted(a, 20), arena).svd(a, Truncation.rank(10)));
            }
        }

        private static double share(Runnable work) {
            Tally before = Tally.now();
            work.run();
            return before.vectorShareSince();
        }

        private static Tensor noise(ElementType type, int n1, int n2, int n3) {
            return Tensor.allocate(Arena.global(), type, n1, n2, n3)
                    .copyFrom(new Random(1).doubles((long) n1 * n2 * n3, -1, 1).toArray());
        }
    }
}
