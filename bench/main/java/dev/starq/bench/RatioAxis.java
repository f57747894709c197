package dev.starq.bench;

import java.util.Locale;

/** An SVG in the making, with a title and a logarithmic axis of ratios. */
final class RatioAxis {

    static final int TOP = 44;
    static final int ONE = 450;

    private static final int DOUBLING = 75;

    private final StringBuilder svg = new StringBuilder();

    RatioAxis(String title, int height) {
        int bottom = TOP + height;
        add(
                "<svg xmlns='http://www.w3.org/2000/svg' width='860' height='%d' font-family='sans-serif' font-size='12'>",
                bottom + 26);
        add("<rect width='100%%' height='100%%' fill='white'/>");
        add("<text x='10' y='22' font-size='14'>%s</text>", title);
        for (double ratio = 0.25; ratio <= 32; ratio *= 2) {
            add("<path d='M%.0f %dV%d' stroke='%s'/>", x(ratio), TOP - 4, bottom, ratio == 1 ? "#444" : "#ddd");
            add(
                    "<text x='%.0f' y='%d' text-anchor='middle'>%s</text>",
                    x(ratio), bottom + 16, ratio < 1 ? Double.toString(ratio) : Integer.toString((int) ratio));
        }
    }

    static double x(double ratio) {
        return ONE + DOUBLING * Math.log(ratio) / Math.log(2);
    }

    static String colour(Outcome outcome) {
        return outcome.missed() ? "#e08214" : "#2b7bba";
    }

    @SuppressWarnings("AnnotateFormatMethod") // That annotation would be a dependency.
    void add(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values)).append('\n');
    }

    String finish() {
        return svg + "</svg>\n";
    }
}
