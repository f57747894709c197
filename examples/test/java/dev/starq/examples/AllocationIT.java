package dev.starq.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.starq.ElementType;
import dev.starq.Engine;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Counts the heap bytes of hot calls, in a JVM of its own. */
class AllocationIT {

    static final class Run {
        private Run() {}

        public static void main(String[] args) {
            Engine.warmUp();
            TensorOps ops = TensorOps.of(Arena.global(), Execution.onThreads(1));
            for (int n : new int[] {4, 64, 150}) {
                Tensor a = random(n, n, 16),
                        out = random(n, n, 16),
                        v = random(n, n, 16),
                        values = random(n, 1, 16),
                        m = random(16, 16, 1);
                print("facewise" + n, () -> ops.facewiseProductInto(a, a, out));
                print("mode" + n, () -> ops.modeProductInto(a, Mode.THREE, m, out));
                print("svd" + n, () -> ops.facewiseSvdInto(a, out, values, v));
            }
        }

        private static Tensor random(int rows, int columns, int slices) {
            Random random = new Random(1);
            return Tensor.allocate(Arena.global(), ElementType.FLOAT64, rows, columns, slices)
                    .setAll((_, _, _) -> random.nextDouble());
        }

        /** The least of some calls, since the first ones make the scratch. */
        private static void print(String name, Runnable call) {
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            long least = Long.MAX_VALUE;
            for (int round = 0; round < 40; round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                call.run();
                least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            }
            System.out.println(name + " " + least);
        }
    }

    @Test
    void aHotCallAllocatesNoScratch(@TempDir Path folder) throws IOException, InterruptedException {
        String output = Jvm.run(
                folder,
                "--add-modules=jdk.incubator.vector",
                "-cp",
                Jvm.jars("starq-(kernels|core)-.*|test-classes"),
                Run.class.getName());

        for (String call : new String[] {"facewise", "mode", "svd"}) {
            for (int n : new int[] {4, 64, 150}) {
                assertThat(Jvm.number(output, call + n)).as("%s", output).isLessThanOrEqualTo(2048);
            }
        }
    }
}
