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
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A long run in a JVM of its own. It counts what a program can hold on to: the live heap and the memory of arenas. The resident
 * size would also count the JIT compiler's memory, which comes and goes by tens of megabytes.
 */
class EnduranceIT {

    /** Scratch that a second thread first takes late fits into this. */
    private static final double ALLOWED_KB = 3000;

    /** Prints memory and thread counts after 1,000 decompositions, and after some more that each leak some bytes. */
    static final class Run {
        private Run() {}

        public static void main(String[] args) throws InterruptedException, JMException {
            int last = 1000 + Integer.parseInt(args[0]), leak = Integer.parseInt(args[1]);
            Random random = new Random(1);
            // Just large enough for a second thread and a shared scratch arena.
            Tensor a = Tensor.allocate(Arena.global(), ElementType.FLOAT64, 32, 32, 16)
                    .setAll((_, _, _) -> random.nextDouble());
            Execution two = Execution.onThreads(2);
            ThreadMXBean threads = ManagementFactory.getThreadMXBean();
            long before = threads.getTotalStartedThreadCount();
            for (int round = 1; round <= last; round++) {
                try (Arena arena = Arena.ofShared()) {
                    StarAlgebra.of(Transform.fitted(a, 12, two), arena, two).svd(a, Truncation.rank(3));
                }
                if (leak > 0) {
                    Arena.global().allocate(leak).fill((byte) 1);
                }
                if (round == 1000 || round == last) {
                    String when = round == last ? "After " : "Before ";
                    System.out.println("workers" + when + joinWorkers());
                    System.out.println("kB" + when + heldKilobytes());
                    System.out.println("threads" + when
                            + Thread.getAllStackTraces().keySet().stream()
                                    .filter(thread -> !thread.getName().equals("starq-warm-up"))
                                    .count());
                }
            }
            System.out.println("started " + (threads.getTotalStartedThreadCount() - before));
        }

        /** The JVM books the memory of arenas under "Other". */
        private static long heldKilobytes() throws JMException {
            System.gc();
            long heap = ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
            Object summary = ManagementFactory.getPlatformMBeanServer()
                    .invoke(
                            new ObjectName("com.sun.management:type=DiagnosticCommand"),
                            "vmNativeMemory",
                            new Object[] {new String[] {"summary"}},
                            new String[] {String[].class.getName()});
            Matcher arenas = Pattern.compile("Other \\(reserved=\\d+KB, committed=(\\d+)KB")
                    .matcher(summary.toString());
            if (!arenas.find()) {
                throw new IllegalStateException(summary.toString());
            }
            return heap / 1024 + Long.parseLong(arenas.group(1));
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
        String output = run(folder, 10_000, 0);

        assertThat(growth(output)).isLessThan(ALLOWED_KB);
        assertThat(Jvm.number(output, "threadsAfter")).isEqualTo(Jvm.number(output, "threadsBefore"));
        assertThat(Jvm.number(output, "workersAfter")).isZero();
        // Workers ran in both parts, and each served many calls.
        assertThat(Jvm.number(output, "started")).isBetween(2.0, 1000.0);
    }

    @Test
    void aLeakOfOneTransformedSliceInEachCallIsSeen(@TempDir Path folder) throws IOException, InterruptedException {
        assertThat(growth(run(folder, 1000, 32 * 32 * Double.BYTES))).isGreaterThan(ALLOWED_KB);
    }

    private static double growth(String output) {
        return Jvm.number(output, "kBAfter") - Jvm.number(output, "kBBefore");
    }

    private static String run(Path folder, int calls, int leak) throws IOException, InterruptedException {
        String output = Jvm.run(
                folder,
                "--add-modules=jdk.incubator.vector",
                "-Xmx64m",
                "-XX:+UseSerialGC",
                "-XX:MarkSweepAlwaysCompactCount=1",
                "-XX:NativeMemoryTracking=summary",
                "-cp",
                Jvm.jars("starq-(kernels|core)-.*|test-classes"),
                Run.class.getName(),
                Integer.toString(calls),
                Integer.toString(leak));
        System.out.print(output);
        return output;
    }
}
