package dev.starq.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starq.ElementType;
import dev.starq.Execution;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** A long run in a JVM of its own, whose heap is resident from the start, so that any growth is a leak. */
@EnabledOnOs(OS.LINUX)
class EnduranceIT {

    /** Prints resident memory and thread counts after the warm-up, and after 10,000 more decompositions. */
    static final class Run {
        private Run() {}

        public static void main(String[] args) throws IOException, InterruptedException {
            Random random = new Random(1);
            // Just large enough for a second thread and a shared scratch arena.
            Tensor a = Tensor.allocate(Arena.global(), ElementType.FLOAT64, 32, 32, 16)
                    .setAll((_, _, _) -> random.nextDouble());
            Execution two = Execution.onThreads(2);
            ThreadMXBean threads = ManagementFactory.getThreadMXBean();
            long before = threads.getTotalStartedThreadCount();
            for (int round = 1; round <= 14_000; round++) {
                try (Arena arena = Arena.ofShared()) {
                    StarAlgebra.of(Transform.fitted(a, 12, two), arena, two).svd(a, Truncation.rank(3));
                }
                if (round == 4_000 || round == 14_000) {
                    Matcher resident = Pattern.compile("RssAnon:\\s*(\\d+)")
                            .matcher(Files.readString(Path.of("/proc/self/status")));
                    System.out.println("kB" + round + " " + (resident.find() ? resident.group(1) : "unknown"));
                    System.out.println("workers" + round + " " + joinWorkers());
                    System.out.println("threads" + round + " "
                            + Thread.getAllStackTraces().keySet().stream()
                                    .filter(thread -> !thread.getName().equals("starq-warm-up"))
                                    .count());
                }
            }
            System.out.println("started " + (threads.getTotalStartedThreadCount() - before));
        }

        /** Idle workers must end by themselves. Returns how many did not. */
        private static int joinWorkers() throws InterruptedException {
            int left = 0;
            for (Thread thread : Thread.getAllStackTraces().keySet()) {
                left += thread.getName().equals("starq-worker") && !thread.join(Duration.ofSeconds(10)) ? 1 : 0;
            }
            return left;
        }
    }

    @Test
    void tenThousandDecompositionsLeaveMemoryAndThreadsFlat(@TempDir Path folder)
            throws IOException, InterruptedException {
        String output = Jvm.run(
                folder,
                "--add-modules=jdk.incubator.vector",
                "-Xms64m",
                "-Xmx64m",
                "-XX:+AlwaysPreTouch",
                "-cp",
                Jvm.jars("starq-(kernels|core)-.*|test-classes"),
                Run.class.getName());
        System.out.print(output);

        // Losing one call's transformed slices each time would cost 960,000 kB. The compiler's own memory comes and
        // goes.
        assertThat(Jvm.number(output, "kB14000")).isLessThan(Jvm.number(output, "kB4000") + 30_000);
        assertThat(Jvm.number(output, "threads14000")).isEqualTo(Jvm.number(output, "threads4000"));
        assertThat(Jvm.number(output, "workers14000")).isZero();
        // Workers ran in both halves, and each served many calls.
        assertThat(Jvm.number(output, "started")).isBetween(2.0, 1000.0);
    }
}
