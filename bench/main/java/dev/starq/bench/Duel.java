package dev.starq.bench;

import dev.starq.ElementType;
import dev.starq.StarAlgebra;
import dev.starq.Tensor;
import dev.starq.Transform;
import dev.starq.Truncation;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One row in one JVM. The sides take turns from one iteration to the next, so a drifting machine hits all alike. */
@State(Scope.Benchmark)
public class Duel {

    private static final int MAX_HEAT_SECONDS = 12;
    private static final int QUIET_MILLIS = 60;

    @Param("face-145")
    public String id = "";

    private List<Side> sides = List.of();
    private Runnable current = () -> {};
    private int turn;

    @Setup(Level.Trial)
    public void prepare() throws IOException {
        Blas.useThreads(1);
        sides = Catalogue.row(id).sides().get();
        useEveryKindOfSegment();
        sides.forEach(side -> heat(side.work()));
    }

    /** Runs until the JIT compiler has had next to nothing to do for a second. */
    private static void heat(Runnable work) {
        CompilationMXBean compiler = ManagementFactory.getCompilationMXBean();
        long compiling = Long.MAX_VALUE;
        for (int second = 0; second < MAX_HEAT_SECONDS && (second < 2 || compiling > QUIET_MILLIS); second++) {
            long before = compiler.getTotalCompilationTime();
            for (long end = System.nanoTime() + 1_000_000_000; System.nanoTime() < end; ) {
                work.run();
            }
            compiling = compiler.getTotalCompilationTime() - before;
        }
    }

    @Setup(Level.Iteration)
    public void nextSide() {
        current = sides.get(turn++ % sides.size()).work();
    }

    @Benchmark
    public void run() {
        current.run();
    }

    @TearDown(Level.Trial)
    public void compareAnswers() {
        double[] ours = sides.getFirst().answer().get();
        for (Side peer : sides.subList(1, sides.size())) {
            double[] theirs = peer.answer().get();
            double difference = 0, norm = 0;
            for (int i = 0; i < Math.min(ours.length, theirs.length); i++) {
                difference += (ours[i] - theirs[i]) * (ours[i] - theirs[i]);
                norm += theirs[i] * theirs[i];
            }
            boolean agree = ours.length == theirs.length
                    && Math.sqrt(difference / norm) < Catalogue.row(id).tolerance();
            if (theirs.length > 0 && !agree) {
                throw new IllegalStateException(id + ": the sides' answers differ by " + Math.sqrt(difference / norm));
            }
        }
    }

    /** A real process has seen heap, native and mapped segments, and its compiled code shows it. */
    private static void useEveryKindOfSegment() throws IOException {
        Tensor offHeap = Data.scene(40, 36, 12);
        Path file = Files.write(
                Files.createTempFile("starq", ".raw"), offHeap.segment().toArray(ValueLayout.JAVA_BYTE));
        try (Arena mapping = Arena.ofConfined()) {
            Tensor heap = Tensor.wrap(MemorySegment.ofArray(offHeap.toDoubleArray()), ElementType.FLOAT64, 40, 36, 12);
            Tensor mapped = Tensor.map(mapping, file, 0, ElementType.FLOAT64, 40, 36, 12);
            for (int round = 0; round < 60; round++) {
                try (Arena arena = Arena.ofConfined()) {
                    Tensor a = List.of(heap, offHeap, mapped).get(round % 3);
                    StarAlgebra.of(Transform.fitted(a, 6), arena)
                            .svd(a, Truncation.rank(4))
                            .reconstruct();
                }
            }
        } finally {
            Files.delete(file);
        }
    }
}
