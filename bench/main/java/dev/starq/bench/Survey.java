package dev.starq.bench;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** The search for slow cases: random work, each piece beside its peer. The outcomes are sorted, worst first. */
record Survey(long seed, List<Outcome> outcomes) {

    /** No case should fall below this ratio. */
    static final double FLOOR = 0.4;

    private static final int WORST_LISTED = 15;

    static Survey run(long seed, int count) throws RunnerException {
        List<Outcome> outcomes = race(Draw.cases(seed, count), Map.of("seed", seed, "count", count));
        outcomes.sort(Comparator.comparingDouble(Outcome::ratio));
        return new Survey(seed, outcomes);
    }

    /** @param parameters those that make the {@link Tournament} choose the same cases */
    static List<Outcome> race(List<Draw.Case> cases, Map<String, Object> parameters) throws RunnerException {
        ChainedOptionsBuilder options = Turns.options(Tournament.class, "auto");
        parameters.forEach((name, value) -> options.param(name, value.toString()));
        int turns = Tournament.TURNS
                * cases.stream().mapToInt(one -> 1 + one.peers().size()).sum();
        List<IterationResult> results = Turns.run(options.warmupIterations(0)
                .measurementIterations(turns)
                .measurementTime(TimeValue.milliseconds(Tournament.TURN_MILLIS)));
        List<Outcome> outcomes = new ArrayList<>();
        int at = 0;
        for (Draw.Case one : cases) {
            int sides = 1 + one.peers().size(), end = at + Tournament.TURNS * sides;
            outcomes.add(new Turns(results.subList(at, end), sides)
                    .outcome(new Row(one.operation(), one.work(), one.peers(), FLOOR, one.sides())));
            at = end;
        }
        return outcomes;
    }

    static double geometricMean(List<Outcome> some) {
        return Math.exp(some.stream()
                .mapToDouble(one -> Math.log(one.ratio()))
                .average()
                .orElse(0));
    }

    Map<String, List<Outcome>> byOperation() {
        return outcomes.stream()
                .collect(Collectors.groupingBy(
                        one -> one.row().id(),
                        () -> new TreeMap<>(String.CASE_INSENSITIVE_ORDER),
                        Collectors.toList()));
    }

    String summary() {
        return String.format(
                Locale.ROOT,
                "%d cases of seed %d: geometric mean %.2f, worst %.2f, %d below %s.",
                outcomes.size(),
                seed,
                geometricMean(outcomes),
                outcomes.getFirst().ratio(),
                outcomes.stream().filter(Outcome::missed).count(),
                FLOOR);
    }

    void print(PrintStream out) {
        out.println(Outcome.HEADER);
        outcomes.stream().limit(WORST_LISTED).forEach(one -> out.println(one.tableLine()));
        out.println("\n" + summary());
    }
}
