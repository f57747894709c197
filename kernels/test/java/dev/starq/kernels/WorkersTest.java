package dev.starq.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

class WorkersTest {

    private static final double LARGE = 1e12;

    @Test
    void runsEachTaskOnceAndSoonLeavesNoThread() throws InterruptedException {
        AtomicIntegerArray runs = new AtomicIntegerArray(1000);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        Phaser together = new Phaser(3);
        Workers.of(3).run(runs.length(), LARGE, _ -> {
            threads.add(Thread.currentThread());
            together.arriveAndAwaitAdvance();
            return task -> runs.incrementAndGet((int) task);
        });
        for (int task = 0; task < runs.length(); task++) {
            assertThat(runs.get(task)).isOne();
        }
        assertThat(threads.remove(Thread.currentThread())).isTrue();
        for (Thread helper : threads) {
            assertThat(helper.join(Duration.ofSeconds(30))).isTrue();
        }
    }

    @Test
    void aFailureStopsTheOthersAndReachesTheCaller() {
        assertThatThrownBy(() -> Workers.of(2).run(Long.MAX_VALUE, LARGE, _ -> task -> {
                    if (task == 100) {
                        throw new ArithmeticException("task 100");
                    }
                }))
                .hasMessage("task 100");
    }

    @Test
    void anInterruptStopsTheLoopAndStaysSet() {
        Thread caller = Thread.currentThread();
        assertThatThrownBy(() -> Workers.of(2).run(Long.MAX_VALUE, LARGE, _ -> _ -> caller.interrupt()))
                .isInstanceOf(CancellationException.class);
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void confinedMemoryKeepsTheWorkOnItsThread() {
        try (Arena arena = Arena.ofConfined()) {
            Batch confined = new Batch(arena.allocate(8), Element.FLOAT64, 0, 1, 1, 1, 1, 1, 1, false);
            assertThat(Workers.of(4).reaching(confined).threads()).isOne();
        }
    }
}
