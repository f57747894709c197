package dev.starq.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.lang.foreign.Arena;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerArray;
import org.junit.jupiter.api.Test;

class WorkersTest {

    private static final double LARGE = 1e12;

    @Test
    void runsEachTaskOnceAndLeavesNoThread() {
        AtomicIntegerArray runs = new AtomicIntegerArray(1000);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        Workers.of(3).run(runs.length(), LARGE, _ -> {
            threads.add(Thread.currentThread());
            return task -> runs.incrementAndGet((int) task);
        });
        for (int task = 0; task < runs.length(); task++) {
            assertThat(runs.get(task)).isOne();
        }
        assertThat(threads).hasSize(3).filteredOn(Thread::isAlive).containsExactly(Thread.currentThread());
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
            Batch confined = Batch.of(Matrix.columnMajor(arena.allocate(8), Element.FLOAT64, 1, 1));
            assertThat(Workers.of(4).reaching(confined).threads()).isOne();
        }
    }
}
