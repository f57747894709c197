package dev.starq.bench;

import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** What {@code bench/run} starts: runs the chosen rows through JMH and prints the table. */
public final class Main {

    private static final String USAGE =
            "usage: bench/run [--quick] [--json] [--chart FILE] [FILTER], where FILTER is a regular expression for ids";

    private Main() {}

    public static void main(String[] args) throws IOException, InterruptedException, RunnerException {
        boolean quick = false, json = false;
        String chart = "";
        Pattern filter = Pattern.compile("");
        for (Iterator<String> words = List.of(args).iterator(); words.hasNext(); ) {
            String word = words.next();
            switch (word) {
                case "--quick" -> quick = true;
                case "--json" -> json = true;
                case "--chart" -> chart = words.hasNext() ? words.next() : refuse("--chart needs a file");
                default -> filter = pattern(word);
            }
        }
        List<Row> rows = new ArrayList<>(Catalogue.rows());
        Map<Row, WholeProcess> processes = new HashMap<>();
        for (WholeProcess process : WholeProcess.ALL) {
            rows.add(process.row());
            processes.put(process.row(), process);
        }
        if (quick && filter.pattern().isEmpty()) {
            rows.removeIf(row -> row.floor() == 0
                    || (processes.containsKey(row) && processes.get(row).isLong()));
        }
        rows = choose(rows, filter);

        System.err.println(Blas.configuration() + "; Java " + Runtime.version());
        System.err.println(
                Data.hasRealData()
                        ? "traffic and jasper are real data; every other input is generated."
                        : "../shared is absent, so every input is generated, traffic and jasper too.");
        // JMH passes the warnings of its forks to standard output, which is for the results.
        PrintStream results = System.out, table = json ? System.err : results;
        System.setOut(System.err);
        table.println(Outcome.HEADER);
        List<Outcome> outcomes = new ArrayList<>();
        for (Row row : rows) {
            WholeProcess process = processes.get(row);
            List<Outcome> measured = process == null
                    ? List.of(measure(row, quick))
                    : process.measure(process.isLong() ? 3 : quick ? 5 : 11).stream()
                            .toList();
            if (measured.isEmpty()) {
                System.err.println(row.id() + " is skipped: it needs ../shared, and Python with SciPy.");
            }
            measured.forEach(outcome -> table.println(outcome.tableLine()));
            outcomes.addAll(measured);
        }
        if (json) {
            results.println(outcomes.stream().map(Outcome::json).collect(Collectors.joining(",\n  ", "[\n  ", "\n]")));
        }
        if (!chart.isEmpty()) {
            Files.writeString(Path.of(chart), Chart.of(outcomes));
        }
    }

    private static List<Row> choose(List<Row> rows, Pattern filter) {
        List<Row> chosen =
                rows.stream().filter(row -> filter.matcher(row.id()).find()).toList();
        return chosen.isEmpty()
                ? refuse(
                        "no id matches; there are " + rows.stream().map(Row::id).toList())
                : chosen;
    }

    private static Outcome measure(Row row, boolean quick) throws RunnerException {
        int sides = 1 + row.peers().size();
        TimeValue turn = TimeValue.milliseconds(quick ? 150 : 200);
        Options options = new OptionsBuilder()
                .include(Duel.class.getName())
                .param("id", row.id())
                .mode(Mode.AverageTime)
                .timeUnit(TimeUnit.MILLISECONDS)
                .forks(1)
                .warmupIterations(sides * 2)
                .warmupTime(turn)
                .measurementIterations(sides * (quick ? 7 : 13))
                .measurementTime(turn)
                .jvmArgsAppend(
                        "--add-modules=jdk.incubator.vector", "-Dstarq.kernels=" + (row.isScalar() ? "scalar" : "auto"))
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
        List<IterationResult> turns = List.copyOf(
                new Runner(options).runSingle().getAggregatedResult().getIterationResults());
        double[] millis = IntStream.range(0, sides)
                .mapToDouble(side -> median(
                        turns, side, sides, result -> result.getPrimaryResult().getScore()))
                .toArray();
        int fastest = 1;
        for (int side = 2; side < sides; side++) {
            fastest = millis[side] < millis[fastest] ? side : fastest;
        }
        return new Outcome(
                row,
                millis[0],
                row.peers().get(fastest - 1),
                millis[fastest],
                median(turns, 0, sides, Main::allocated));
    }

    private static double allocated(IterationResult turn) {
        Result<?> bytes = turn.getSecondaryResults().get("gc.alloc.rate.norm");
        return bytes == null ? Double.NaN : bytes.getScore();
    }

    private static double median(
            List<IterationResult> turns, int side, int sides, ToDoubleFunction<IterationResult> score) {
        return Outcome.median(IntStream.iterate(side, i -> i < turns.size(), i -> i + sides)
                .mapToObj(turns::get)
                .mapToDouble(score)
                .toArray());
    }

    private static Pattern pattern(String word) {
        try {
            return word.startsWith("--") ? refuse("unknown option " + word) : Pattern.compile(word);
        } catch (PatternSyntaxException e) {
            return refuse(e.getDescription());
        }
    }

    @SuppressWarnings("TypeParameterUnusedInFormals") // It never returns.
    private static <T> T refuse(String problem) {
        System.err.println(problem + "\n" + USAGE);
        System.exit(2);
        throw new AssertionError();
    }
}
