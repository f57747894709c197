package dev.starq.bench;

import java.util.List;
import java.util.Locale;

/** The rows that have a floor as an SVG of bars, on a logarithmic axis that starts from a ratio of 1. */
final class Chart {

    private static final int LINE = 20;
    private static final int TOP = 44;
    private static final int ONE = 420;
    private static final int DOUBLING = 85;

    private Chart() {}

    static String of(List<Outcome> outcomes) {
        List<Outcome> shown =
                outcomes.stream().filter(outcome -> outcome.row().floor() > 0).toList();
        int bottom = TOP + LINE * shown.size();
        StringBuilder svg = new StringBuilder();
        add(
                svg,
                "<svg xmlns='http://www.w3.org/2000/svg' width='800' height='%d' font-family='sans-serif' font-size='12'>",
                bottom + 26);
        add(svg, "<rect width='100%%' height='100%%' fill='white'/>");
        add(
                svg,
                "<text x='10' y='22' font-size='14'>Peer's time over starq's. Right of 1 is a win; a tick marks the floor, orange a miss.</text>");
        for (double ratio = 0.25; ratio <= 16; ratio *= 2) {
            add(svg, "<path d='M%.0f %dV%d' stroke='%s'/>", x(ratio), TOP - 4, bottom, ratio == 1 ? "#444" : "#ddd");
            add(
                    svg,
                    "<text x='%.0f' y='%d' text-anchor='middle'>%s</text>",
                    x(ratio),
                    bottom + 16,
                    ratio < 1 ? Double.toString(ratio) : Integer.toString((int) ratio));
        }
        int y = TOP;
        for (Outcome outcome : shown) {
            double end = x(outcome.ratio()), floor = x(outcome.row().floor());
            add(
                    svg,
                    "<text x='10' y='%d'>%s <tspan fill='#666'>vs %s</tspan></text>",
                    y + 12,
                    outcome.row().id(),
                    outcome.peer());
            add(
                    svg,
                    "<path d='M%d %dH%.0f' stroke-width='14' stroke='%s'/>",
                    ONE,
                    y + 8,
                    end,
                    outcome.missed() ? "#e08214" : "#2b7bba");
            add(svg, "<path d='M%.0f %dv18' stroke='black' stroke-width='2'/>", floor, y - 1);
            add(
                    svg,
                    "<text x='%.0f' y='%d'>%.2f</text>",
                    Math.max(ONE, Math.max(end, floor)) + 6,
                    y + 12,
                    outcome.ratio());
            y += LINE;
        }
        return svg.append("</svg>\n").toString();
    }

    private static double x(double ratio) {
        return ONE + DOUBLING * Math.log(ratio) / Math.log(2);
    }

    @SuppressWarnings("AnnotateFormatMethod") // That annotation would be a dependency.
    private static void add(StringBuilder svg, String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values)).append('\n');
    }
}
