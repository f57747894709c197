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
        sides.forEach(side -> side.heat(1000, 2));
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
        Side.requireAgreement(id, sides, Catalogue.row(id).tolerance());
    }

    /** A real process has seen heap, native and mapped segments, and its compiled code shows it. */
    static void useEveryKindOfSegment() throws IOException {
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
