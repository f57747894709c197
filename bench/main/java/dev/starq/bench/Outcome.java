package dev.starq.bench;

import java.util.Arrays;
import java.util.Locale;

/**
 * The medians of one row.
 *
 * @param peer the fastest
 * @param bytes the heap that one of our runs allocates, or NaN
 */
record Outcome(Row row, double oursMillis, String peer, double peerMillis, double bytes) {

    static final String HEADER = """
            | id | Work | Peer | starq, ms | Peer, ms | Ratio | Floor | Heap, kB |
            | --- | --- | --- | ---: | ---: | ---: | --- | ---: |""";

    static double median(double[] values) {
        double[] sorted = values.clone();
        Arrays.sort(sorted);
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    double ratio() {
        return peerMillis / oursMillis;
    }

    boolean missed() {
        return ratio() < row.floor();
    }

    String tableLine() {
        String floor = row.floor() == 0 ? "" : row.floor() + (missed() ? " **missed**" : "");
        return String.format(
                Locale.ROOT,
                "| %s | %s | %s | %s | %s | %.2f | %s | %s |",
                row.id(),
                row.work(),
                peer,
                digits(oursMillis),
                digits(peerMillis),
                ratio(),
                floor,
                Double.isNaN(bytes) ? "" : Long.toString(Math.round(bytes / 1000)));
    }

    String json() {
        return String.format(
                Locale.ROOT,
                "{\"id\": \"%s\", \"work\": \"%s\", \"ratio\": %.4f, \"floor\": %s, \"starq_ms\": %.4f, \"peer\": \"%s\", \"peer_ms\": %.4f}",
                row.id(),
                row.work(),
                ratio(),
                row.floor() == 0 ? "null" : row.floor(),
                oursMillis,
                peer,
                peerMillis);
    }

    private static String digits(double millis) {
        return String.format(Locale.ROOT, millis < 100 ? "%.3g" : "%.0f", millis);
    }
}
