package dev.starq.bench;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The iterations of one JMH fork, or a part of them, in which so many sides took turns. Ours came first. */
record Turns(List<IterationResult> results, int sides) {

    /** Returns the options that all forks have in common. */
    static ChainedOptionsBuilder options(Class<?> benchmark, String kernels) {
        return new OptionsBuilder()
                .include(benchmark.getName())
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MILLISECONDS)
                .forks(1)
                .jvmArgsAppend("--add-modules=jdk.incubator.vector", "-Dstarq.kernels=" + kernels)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
    }

    static List<IterationResult> run(ChainedOptionsBuilder options) throws RunnerException {
        return List.copyOf(
                new Runner(options.build()).runSingle().getAggregatedResult().getIterationResults());
    }

    /** Returns starq's median against that of the fastest peer. */
    Outcome outcome(Row row) {
        double[] millis = IntStream.range(0, sides)
                .mapToDouble(
                        side -> median(side, result -> result.getPrimaryResult().getScore()))
                .toArray();
        int fastest = 1;
        for (int side = 2; side < sides; side++) {
            fastest = millis[side] < millis[fastest] ? side : fastest;
        }
        return new Outcome(row, millis[0], row.peers().get(fastest - 1), millis[fastest], median(0, Turns::allocated));
    }

    private static double allocated(IterationResult turn) {
        Result<?> bytes = turn.getSecondaryResults().get("gc.alloc.rate.norm");
        return bytes == null ? Double.NaN : bytes.getScore();
    }

    private double median(int side, ToDoubleFunction<IterationResult> score) {
        return Outcome.median(IntStream.iterate(side, i -> i < results.size(), i -> i + sides)
                .mapToObj(results::get)
                .mapToDouble(score)
                .toArray());
    }
}
