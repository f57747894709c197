package dev.starq.cli;

import dev.starq.io.archive.Archive;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Named values, as one JSON object or as aligned lines for a person. */
final class Summary {

    private static final int SHOWN_RANKS = 12;

    private final Map<String, Object> fields = new LinkedHashMap<>();
    private final StringJoiner lines = new StringJoiner(System.lineSeparator());

    static Summary of(Archive archive, long bytes) {
        List<Integer> ranks = Arrays.stream(archive.multirank()).boxed().toList();
        long implicitRank = ranks.stream().mapToLong(rank -> rank).sum();
        long raw = archive.description().shape().count()
                * archive.description().type().bytes();
        double ratio = archive.frame().compressionRatio(implicitRank);
        String someRanks =
                ranks.subList(0, Math.min(SHOWN_RANKS, ranks.size())).toString().replaceAll("[\\[\\],]", "");
        Summary summary = new Summary()
                .add(
                        "shape",
                        archive.description().shape().sizes(),
                        archive.description().shape() + " "
                                + archive.description().type())
                .hidden("dtype", archive.description().type().toString())
                .hidden("axis", archive.axis())
                .add("transform", archive.frame().transform())
                .add("p", archive.frame().p())
                .add("multirank", ranks, someRanks + (ranks.size() > SHOWN_RANKS ? " ..." : ""))
                .add("implicit_rank", implicitRank)
                .add("relative_error", archive.errors().relative())
                .add("truncation_error", archive.errors().truncation())
                .add("projection_error", archive.errors().projection())
                .add("compression_ratio", ratio, digits(ratio, 4) + " (the paper's count of numbers)")
                .add("precision", archive.precision())
                .add(
                        "bytes",
                        bytes,
                        String.format(
                                Locale.ROOT,
                                "%,d (the raw array has %s times as many)",
                                bytes,
                                digits((double) raw / bytes, 3)));
        return archive.missingCells() > 0
                ? summary.add("missing_cells", archive.missingCells())
                : summary.hidden("missing_cells", 0);
    }

    Summary add(String key, Object value) {
        return add(key, value, value instanceof Double number ? digits(number, 12) : value.toString());
    }

    Summary add(String key, Object value, String text) {
        lines.add(String.format(Locale.ROOT, "%-18s %s", key.replace('_', ' '), printable(text)));
        return hidden(key, value);
    }

    /** In the JSON only. */
    Summary hidden(String key, Object value) {
        fields.put(key, value);
        return this;
    }

    Job.Output output() {
        return new Job.Output(fields, lines.toString());
    }

    static String digits(double value, int digits) {
        BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
        return Math.abs(value) >= 1
                ? rounded.toPlainString()
                : rounded.toString().toLowerCase(Locale.ROOT);
    }

    /** Names come from files, and must not steer the terminal. */
    static String printable(String text) {
        return text.replaceAll("\\p{Cc}", "?");
    }
}
