package dev.starq.cli;

import dev.starq.command.JsonFields;
import dev.starq.io.ArchiveInfo;
import dev.starq.io.Codec;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Named values, as one JSON object or as aligned lines for a person. */
final class Summary {

    private static final int SHOWN_RANKS = 12;

    private final Map<String, Object> fields = new LinkedHashMap<>();
    private final StringJoiner lines = new StringJoiner(System.lineSeparator());

    static Summary of(ArchiveInfo archive) {
        long raw = JsonFields.rawBytes(archive);
        String someRanks = Arrays.stream(archive.multirank())
                .limit(SHOWN_RANKS)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(" "));
        Summary summary = new Summary();
        summary.fields.putAll(JsonFields.of(archive));
        summary.show("shape", JsonFields.spell(archive.shape()) + " " + archive.dtype());
        boolean svd = archive.codec() == Codec.SVD;
        summary.showFields("codec", "transform", "p");
        if (svd) {
            summary.show("multirank", someRanks + (archive.p() > SHOWN_RANKS ? " ..." : ""));
        }
        summary.showFields("implicit_rank", "relative_error", "truncation_error", "projection_error");
        archive.rmse().ifPresent(error -> summary.show("rmse", digits(error, 6)));
        archive.maxError().ifPresent(error -> summary.show("max_error", digits(error, 6)));
        archive.worstSliceError()
                .ifPresent(error -> summary.show(
                        "worst_slice_error",
                        digits(error, 4) + " of the variation of slice "
                                + archive.worstSlice().orElseThrow()));
        if (archive.isNormalised()) {
            summary.show("normalised", "yes");
        }
        if (svd) {
            summary.show(
                    "compression_ratio", digits(archive.compressionRatio(), 4) + " (the paper's count of numbers)");
        }
        summary.showFields("precision");
        summary.show(
                "bytes",
                String.format(
                        Locale.ROOT,
                        "%,d (the raw array has %s times as many)",
                        archive.bytes(),
                        digits((double) raw / (double) archive.bytes(), 3)));
        if (archive.missingCells() > 0) {
            summary.showFields("missing_cells");
        }
        return summary;
    }

    Summary add(String key, Object value) {
        return add(key, value, value instanceof Double number ? digits(number, 12) : value.toString());
    }

    Summary add(String key, Object value, String text) {
        show(key, text);
        return hidden(key, value);
    }

    private void show(String key, String text) {
        lines.add(String.format(Locale.ROOT, "%-18s %s", key.replace('_', ' '), printable(text)));
    }

    /** Shows those of some fields that the codec has. */
    private void showFields(String... keys) {
        for (String key : keys) {
            Optional.ofNullable(fields.get(key)).ifPresent(value -> add(key, value));
        }
    }

    /** Adds a field that only the JSON shows. */
    Summary hidden(String key, Object value) {
        fields.put(key, value);
        return this;
    }

    /** Returns this summary with the input and the output first, to tell it from the results of other inputs. */
    Summary between(Path input, Path output) {
        Summary named = new Summary().add("input", input.toString());
        if (!fields.containsKey("output")) {
            named.add("output", output.toString());
        }
        named.fields.putAll(fields);
        named.lines.merge(lines);
        return named;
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
