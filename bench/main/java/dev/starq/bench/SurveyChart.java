package dev.starq.bench;

import java.util.List;
import java.util.Map;

/** A survey as an SVG: a line for each operation, with a dot for each case and a tick at their geometric mean. */
final class SurveyChart {

    private static final int LINE = 30;

    private SurveyChart() {}

    static String of(Survey survey) {
        Map<String, List<Outcome>> lines = survey.byOperation();
        RatioAxis svg = new RatioAxis("Peer's time over starq's, in " + survey.summary(), LINE * lines.size());
        int y = RatioAxis.TOP;
        for (Map.Entry<String, List<Outcome>> line : lines.entrySet()) {
            svg.add("<text x='10' y='%d'>%s</text>", y + 18, line.getKey());
            int dot = 0;
            for (Outcome one : line.getValue()) {
                // Neighbours in ratio step down, so that they do not hide each other.
                svg.add(
                        "<circle cx='%.0f' cy='%d' r='3' fill='%s'/>",
                        RatioAxis.x(one.ratio()), y + 7 + 5 * (dot++ % 4), RatioAxis.colour(one));
            }
            svg.add(
                    "<path d='M%.0f %dv26' stroke='black' stroke-width='2'/>",
                    RatioAxis.x(Survey.geometricMean(line.getValue())), y + 1);
            y += LINE;
        }
        return svg.finish();
    }
}
