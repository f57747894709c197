package dev.starq;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.lang.foreign.SegmentAllocator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a host program may do to the library: each case ends in the right answer or a clear exception. */
@Timeout(120)
class EmbeddingTest {

    private static final Execution TWO = Execution.onThreads(2);

    private static Tensor noise(Arena arena, ElementType type, int n1, int n2, int n3) {
        Random random = new Random(1);
        return Tensor.allocate(arena, type, n1, n2, n3).setAll((_, _, _) -> random.nextGaussian());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void manyThreadsShareOneTransformInputAndWorkspace(boolean virtual)
            throws InterruptedException, ExecutionException {
        Tensor a = noise(Arena.ofAuto(), ElementType.FLOAT64, 40, 36, 24);
        Execution execution = TWO.withWorkspace(Arena.ofAuto().allocate(1 << 20));
        StarAlgebra star = StarAlgebra.of(Transform.fitted(a, 12), Arena.ofAuto(), execution);
        TensorSvd common = star.svd(a, Truncation.energy(0.9));
        double[] expected = common.reconstruct().toDoubleArray();
        List<Callable<double[]>> calls = new ArrayList<>();
        for (int i = 0; i < 16; i++) {
            calls.add(() -> star.svd(a, Truncation.energy(0.9)).reconstruct().toDoubleArray());
            calls.add(() -> common.reconstruct().toDoubleArray());
            calls.add(() -> {
                try (Arena own = Arena.ofConfined()) {
                    return star.withAllocator(own)
                            .svd(a, Truncation.energy(0.9))
                            .reconstruct()
                            .toDoubleArray();
                }
            });
        }

        try (ExecutorService pool =
                virtual ? Executors.newVirtualThreadPerTaskExecutor() : Executors.newFixedThreadPool(16)) {
            for (Future<double[]> result : pool.invokeAll(calls)) {
                assertThat(Arrays.mismatch(result.get(), expected)).isEqualTo(-1);
            }
        }
    }

    /** There is one slice, so the interrupt must be seen inside its SVD. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Tag("slow")
    void anInterruptStopsAnSvdInTheMiddle(boolean virtual) throws InterruptedException {
        Tensor a = noise(Arena.ofAuto(), ElementType.FLOAT64, 1500, 1500, 1);
        Tensor u = Tensor.allocate(Arena.ofAuto(), a.type(), 1500, 1500, 1),
                v = Tensor.allocate(Arena.ofAuto(), a.type(), 1500, 1500, 1);
        Tensor values = Tensor.allocate(Arena.ofAuto(), a.type(), 1500, 1, 1);
        FutureTask<Boolean> call = new FutureTask<>(() -> {
            assertThatThrownBy(() -> TensorOps.of(Arena.ofAuto(), TWO).facewiseSvdInto(a, u, values, v))
                    .isInstanceOf(CancellationException.class);
            return Thread.currentThread().isInterrupted();
        });
        Thread thread = (virtual ? Thread.ofVirtual() : Thread.ofPlatform()).start(call);
        while (thread.isAlive()
                && Arrays.stream(thread.getStackTrace())
                        .noneMatch(frame -> frame.getClassName().endsWith(".Tridiagonalisation"))) {
            Thread.sleep(1);
        }

        thread.interrupt();

        assertThat(call).succeedsWithin(1, TimeUnit.MINUTES).isEqualTo(true);
        assertThat(values.norm()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"input", "results", "workspace"})
    void anArenaClosedMidCallThrows(String victim) throws InterruptedException {
        Random random = new Random(2);
        for (int round = 0; round < 12; round++) {
            Arena doomed = Arena.ofShared();
            Function<String, Arena> arena = name -> name.equals(victim) ? doomed : Arena.ofAuto();
            Tensor a = noise(arena.apply("input"), Setting.TYPES[round % 4], 48, 48, 20);
            Execution execution = TWO.withWorkspace(arena.apply("workspace").allocate(1 << 21));
            StarAlgebra star = StarAlgebra.of(Transform.haar(20, 12), arena.apply("results"), execution);
            CountDownLatch running = new CountDownLatch(1);
            boolean products = round % 3 > 0;
            FutureTask<Void> calls = new FutureTask<>(() -> {
                double first = Double.NaN;
                for (; ; running.countDown()) {
                    double norm = (products
                                    ? star.multiply(a, a)
                                    : star.svd(a, Truncation.rank(4)).reconstruct())
                            .norm();
                    first = Double.isNaN(first) ? norm : first;
                    assertThat(norm).isEqualTo(first);
                }
            });
            Thread.ofPlatform().start(calls);
            running.await();
            LockSupport.parkNanos(random.nextInt(3_000_000));

            close(doomed);

            assertThatThrownBy(calls::get)
                    .cause()
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContaining("closed");
        }
        for (Thread thread : Thread.getAllStackTraces().keySet()) {
            assertThat(!thread.getName().equals("starq-worker") || thread.join(Duration.ofSeconds(30)))
                    .isTrue();
        }
    }

    /** The JDK refuses while another thread is allocating from the arena. */
    private static void close(Arena arena) {
        while (arena.scope().isAlive()) {
            try {
                arena.close();
            } catch (IllegalStateException busy) {
                Thread.onSpinWait();
            }
        }
    }

    @Test
    void overlapsAreRefusedBeforeAnythingIsWritten() {
        Tensor all = noise(Arena.ofAuto(), ElementType.FLOAT64, 6, 6, 8);
        Tensor a = all.range(Mode.THREE, 0, 4), out = all.range(Mode.THREE, 3, 7);
        Tensor apart = noise(Arena.ofAuto(), a.type(), 6, 6, 4), values = noise(Arena.ofAuto(), a.type(), 6, 1, 4);
        double[] before = all.toDoubleArray();
        TensorOps ops = TensorOps.of(Arena.ofAuto());
        Transform dct = Transform.dct(4, 4);
        TensorSvd svd = StarAlgebra.of(dct, Arena.ofAuto()).svd(a, Truncation.thin());

        for (Runnable call : List.<Runnable>of(
                () -> ops.facewiseProductInto(a, apart, out),
                () -> ops.modeProductInto(a, Mode.THREE, dct.matrix(Arena.ofAuto()), out),
                () -> ops.facewiseSvdInto(a, out, values, apart),
                () -> ops.facewiseSvdInto(a, apart, values, apart),
                () -> out.copyFrom(a),
                () -> svd.reconstructInto(0, 0, 0, svd.leftVectors(0)),
                () -> TensorOps.of(SegmentAllocator.prefixAllocator(all.segment()))
                        .facewiseTranspose(a),
                () -> StarAlgebra.of(dct, SegmentAllocator.prefixAllocator(all.segment()))
                        .project(a),
                () -> StarAlgebra.of(dct, Arena.ofAuto(), TWO.withWorkspace(all.segment()))
                        .project(a))) {
            assertThatThrownBy(call::run)
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("overlaps");
        }
        assertThat(all.toDoubleArray()).isEqualTo(before);
        SegmentAllocator repeating = SegmentAllocator.prefixAllocator(apart.segment());
        assertThatThrownBy(() -> StarAlgebra.of(dct, repeating).svd(a, Truncation.rank(1)))
                .hasMessageContaining("same memory twice");
    }
}
