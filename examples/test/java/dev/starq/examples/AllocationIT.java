package dev.starq.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.starq.ElementType;
import dev.starq.Engine;
import dev.starq.Execution;
import dev.starq.Mode;
import dev.starq.Operand;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.TensorOps;
import dev.starq.TensorSvd;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.List;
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
            for (int n : new int[] {4, 64, 150, 600}) {
                int count = n > 200 ? 1 : 16;
                Tensor a = random(n, n, count),
                        out = random(n, n, count),
                        v = random(n, n, count),
                        values = random(n, 1, count),
                        m = random(count, count, 1);
                print("facewise" + n, () -> ops.facewiseProductInto(a, a, out));
                print("mode" + n, () -> ops.modeProductInto(a, Mode.THREE, m, out));
                print("svd" + n, () -> ops.facewiseSvdInto(a, out, values, v));
            }
            for (int n3 : new int[] {6, 120}) {
                for (Transform transform : List.of(
                        Transform.tProduct(n3), Transform.dft(n3, 5), Transform.dct(n3, n3), Transform.haar(n3, 4))) {
                    loop(transform, 3, Execution.onThreads(1));
                    loop(transform, 40, Execution.onThreads(1));
                    loop(transform, 41, Execution.onThreads(2));
                }
            }
        }

        private static void loop(Transform transform, int n, Execution execution) {
            StarAlgebra star = StarAlgebra.of(transform, Arena.global(), execution);
            int n3 = transform.length();
            Tensor a = random(n, n, n3), b = random(n, 1, n3), out = random(n, 1, n3);
            ElementType type = transform.isComplex() ? ElementType.COMPLEX128 : ElementType.FLOAT64;
            Tensor hat = Tensor.allocate(Arena.global(), type, n, 1, star.computedSlices(b.type()));
            Operand operand = star.prepare(a);
            TensorSvd svd = star.svd(a, Truncation.rank(2));
            double[] tube = new double[n3];
            String name = "-" + transform.name() + "-" + n + "x" + n3 + "-p" + transform.p();
            print("forward" + name, () -> star.forwardInto(b, hat));
            print("back" + name, () -> star.backInto(hat, out));
            print("multiply" + name, () -> star.multiplyInto(a, b, out));
            print("operand" + name, () -> operand.multiplyInto(b, out));
            print("solve" + name, () -> operand.solveInto(b, out));
            print("tube" + name, () -> svd.tubeInto(1, 2, tube));
        }

        static long limit(String name) {
            return name.startsWith("tube") ? 0 : 2048;
        }

        private static Tensor random(int rows, int columns, int slices) {
            Random random = new Random(1);
            return Tensor.allocate(Arena.global(), ElementType.FLOAT64, rows, columns, slices)
                    .setAll((_, _, _) -> random.nextDouble());
        }

        /** Prints the bytes of the first call that meets its limit, or the least of 40, since the first ones make the scratch. */
        private static void print(String name, Runnable call) {
            ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
            long least = Long.MAX_VALUE;
            for (int round = 0; round < 40 && least > limit(name); round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                call.run();
                least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            }
            System.out.println("call " + name + " " + least);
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

        assertThat(output.lines().filter(line -> line.startsWith("call ")))
                .hasSize(156)
                .allSatisfy(line -> {
                    long bytes = Long.parseLong(line.substring(line.lastIndexOf(' ') + 1));
                    assertThat(bytes).as(line).isLessThanOrEqualTo(Run.limit(line.substring("call ".length())));
                });
    }
}
