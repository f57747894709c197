package dev.starq.bench;

import static dev.starq.ElementType.COMPLEX128;
import static dev.starq.ElementType.FLOAT64;

import dev.starq.ElementType;
import dev.starq.Tensor;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.openjdk.jmh.runner.RunnerException;

/** Facewise products of square slices of every small size, plain and with either operand transposed. */
final class SizeSweep {

    /** Each operand has about so many numbers, which is beyond L2. */
    private static final int NUMBERS = 500_000;

    private SizeSweep() {}

    static List<Draw.Case> cases() {
        List<Draw.Case> cases = new ArrayList<>();
        for (String form : List.of("NN", "TN", "NT")) {
            add(cases, FLOAT64, form, 2, 8, 1);
            add(cases, FLOAT64, form, 9, 128, 1);
            add(cases, COMPLEX128, form, 9, 128, 7);
        }
        return cases;
    }

    private static void add(List<Draw.Case> cases, ElementType type, String form, int from, int to, int step) {
        String group = (type.isComplex() ? "complex " : "real ") + form + ", " + from + " to " + to;
        for (int size = from; size <= to; size += step) {
            int n = size, count = NUMBERS / (n * n) / (type.isComplex() ? 2 : 1);
            cases.add(new Draw.Case(group, "n " + n, List.of("gemm"), 1e-9, () -> {
                Tensor a = Data.gaussian(type, n, n, count, 1), b = Data.gaussian(type, n, n, count, 2);
                return List.of(
                        ShapeSides.facewise(
                                form.equals("TN") ? a.transposeSlices() : a,
                                form.equals("NT") ? b.transposeSlices() : b,
                                Data.zeros(type, n, n, count)),
                        ShapeSides.gemm(form, a, b, Data.zeros(type, n, n, count)));
            }));
        }
    }

    /** Prints the geometric mean and the worst size of each group. */
    static List<Outcome> run(PrintStream out) throws RunnerException {
        List<Outcome> outcomes = Survey.race(cases(), Map.of("sweep", true));
        out.println("| Slices | Mean | Worst | At |\n| --- | ---: | ---: | --- |");
        outcomes.stream()
                .collect(Collectors.groupingBy(one -> one.row().id(), LinkedHashMap::new, Collectors.toList()))
                .forEach((name, group) -> {
                    Outcome worst = Collections.min(group, Comparator.comparingDouble(Outcome::ratio));
                    out.printf(
                            Locale.ROOT,
                            "| %s | %.2f | %.2f | %s |%n",
                            name,
                            Survey.geometricMean(group),
                            worst.ratio(),
                            worst.row().work());
                });
        return outcomes;
    }
}
