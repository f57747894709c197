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
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.TimeValue;

/** What {@code bench/run} starts: runs the chosen rows, or a survey, through JMH and prints the table. */
public final class Benchmarks {

    private static final String USAGE = """
            usage: bench/run [--quick] [--json] [--chart FILE] [FILTER], where FILTER is a regular expression for ids
                   bench/run --survey [--seed N] [--cases N] [--json] [--chart FILE]
                   bench/run --sweep [--json]
            Before all else, --avx2 holds both sides to vectors of 256 bits.""";

    private Benchmarks() {}

    public static void main(String[] args) throws IOException, InterruptedException, RunnerException {
        boolean quick = false, json = false, survey = false, sweep = false;
        String chart = "";
        long seed = new SplittableRandom().nextInt(1_000_000);
        int cases = 200;
        Pattern filter = Pattern.compile("");
        for (Iterator<String> words = List.of(args).iterator(); words.hasNext(); ) {
            String word = words.next();
            switch (word) {
                case "--quick" -> quick = true;
                case "--json" -> json = true;
                case "--survey" -> survey = true;
                case "--sweep" -> sweep = true;
                case "--seed" -> seed = number(word, words, 0);
                case "--cases" -> cases = number(word, words, 1);
                case "--chart" -> chart = words.hasNext() ? words.next() : refuse("--chart needs a file");
                default -> filter = pattern(word);
            }
        }
        if ((survey || sweep) && (quick || !filter.pattern().isEmpty())) {
            refuse("--survey and --sweep take neither --quick nor a filter");
        }
        if (sweep && (survey || !chart.isEmpty())) {
            refuse("--sweep takes neither --survey nor --chart");
        }
        System.err.println(Blas.configuration() + "; Java " + Runtime.version());
        // JMH passes the warnings of its forks to standard output, which is for the results.
        PrintStream results = System.out, table = json ? System.err : results;
        System.setOut(System.err);
        List<Outcome> outcomes;
        String svg;
        if (survey) {
            System.err.println("Surveying " + cases + " cases of seed " + seed + ", about one a second.");
            Survey done = Survey.run(seed, cases);
            done.print(table);
            outcomes = done.outcomes();
            svg = SurveyChart.of(done);
        } else if (sweep) {
            outcomes = SizeSweep.run(table);
            svg = "";
        } else {
            outcomes = measureRows(filter, quick, table);
            svg = Chart.of(outcomes);
        }
        if (json) {
            results.println(outcomes.stream().map(Outcome::json).collect(Collectors.joining(",\n  ", "[\n  ", "\n]")));
        }
        if (!chart.isEmpty()) {
            Files.writeString(Path.of(chart), svg);
        }
    }

    private static List<Outcome> measureRows(Pattern filter, boolean quick, PrintStream table)
            throws IOException, InterruptedException, RunnerException {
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
        System.err.println(
                Data.hasRealData()
                        ? "traffic and jasper are real data; every other input is generated."
                        : "../shared is absent, so every input is generated, traffic and jasper too.");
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
        return outcomes;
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
        List<IterationResult> turns = Turns.run(Turns.options(Duel.class, row.isScalar() ? "scalar" : "auto")
                .param("id", row.id())
                .warmupIterations(sides * 2)
                .warmupTime(turn)
                .measurementIterations(sides * (quick ? 7 : 13))
                .measurementTime(turn)
                .addProfiler(GCProfiler.class));
        return new Turns(turns, sides).outcome(row);
    }

    private static int number(String option, Iterator<String> words, int least) {
        String word = words.hasNext() ? words.next() : "";
        return word.matches("\\d{1,9}") && Integer.parseInt(word) >= least
                ? Integer.parseInt(word)
                : refuse(option + " needs a whole number of at least " + least);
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
