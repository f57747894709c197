package dev.starq.bench;

import java.util.List;

/** The rows that have a floor as an SVG of bars, which start from a ratio of 1. */
final class Chart {

    private static final int LINE = 20;

    private Chart() {}

    static String of(List<Outcome> outcomes) {
        List<Outcome> shown =
                outcomes.stream().filter(outcome -> outcome.row().floor() > 0).toList();
        RatioAxis svg = new RatioAxis(
                "Peer's time over starq's. Right of 1 is a win; a tick marks the floor, orange a miss.",
                LINE * shown.size());
        int y = RatioAxis.TOP;
        for (Outcome outcome : shown) {
            double end = RatioAxis.x(outcome.ratio()),
                    floor = RatioAxis.x(outcome.row().floor());
            svg.add(
                    "<text x='10' y='%d'>%s <tspan fill='#666'>vs %s</tspan></text>",
                    y + 12, outcome.row().id(), outcome.peer());
            svg.add(
                    "<path d='M%d %dH%.0f' stroke-width='14' stroke='%s'/>",
                    RatioAxis.ONE, y + 8, end, RatioAxis.colour(outcome));
            svg.add("<path d='M%.0f %dv18' stroke='black' stroke-width='2'/>", floor, y - 1);
            svg.add(
                    "<text x='%.0f' y='%d'>%.2f</text>",
                    Math.max(RatioAxis.ONE, Math.max(end, floor)) + 6, y + 12, outcome.ratio());
            y += LINE;
        }
        return svg.finish();
    }
}
