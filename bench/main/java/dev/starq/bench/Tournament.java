package dev.starq.bench;

import dev.starq.Engine;
import java.io.IOException;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** All cases of a survey in one JVM, one after the other. Within a case the sides take turns, as in a {@link Duel}. */
@State(Scope.Benchmark)
public class Tournament {

    static final int TURNS = 5;
    static final int TURN_MILLIS = 25;

    private static final int HEAT_MILLIS = 100;
    private static final double PLANNING_SECONDS = 0.3;

    @Param("1")
    public long seed = 1;

    @Param("200")
    public int count = 200;

    /** Whether the cases are those of the {@link SizeSweep} rather than random ones. */
    @Param("false")
    public boolean sweep;

    private List<Draw.Case> cases = List.of();
    private List<Side> sides = List.of();
    private Runnable current = () -> {};
    private int index;
    private int turn;

    @Setup(Level.Trial)
    public void prepare() throws IOException {
        Blas.useThreads(1);
        Fftw.limitPlanning(PLANNING_SECONDS);
        Duel.useEveryKindOfSegment();
        Engine.warmUp();
        cases = sweep ? SizeSweep.cases() : Draw.cases(seed, count);
    }

    @Setup(Level.Iteration)
    public void nextSide() {
        if (turn == 0) {
            sides = cases.get(index).sides().get();
            sides.forEach(side -> side.heat(HEAT_MILLIS, 1));
        }
        current = sides.get(turn++ % sides.size()).work();
    }

    @Benchmark
    public void run() {
        current.run();
    }

    @TearDown(Level.Iteration)
    public void finishCase() {
        if (turn == TURNS * sides.size()) {
            Draw.Case done = cases.get(index++);
            Side.requireAgreement(done.operation() + " " + done.work(), sides, done.tolerance());
            Data.release();
            turn = 0;
        }
    }
}
