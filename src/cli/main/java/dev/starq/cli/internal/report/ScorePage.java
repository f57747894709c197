package dev.starq.cli.internal.report;

import dev.starq.Mode;
import dev.starq.Tensor;
import dev.starq.methods.Tcam;
import java.io.IOException;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The score plot of TCAM, and the table of its components. */
public final class ScorePage {

    private ScorePage() {}

    public static String of(String title, Tcam tcam, Tensor scores) throws IOException {
        HtmlPage page = new HtmlPage(title);
        double[] explained = tcam.explained();
        IntFunction<String> label = c -> String.format(Locale.ROOT, "component %d (%.2f%%)", c + 1, 100 * explained[c]);
        IntFunction<double[]> column =
                c -> scores.realPart().range(Mode.TWO, c, c + 1).toDoubleArray();
        page.section(
                "Scores",
                "Each point is a subject, numbered from 0."
                        + (scores.type().isComplex() ? " The plot shows the real parts." : ""));
        HtmlPage.withFonts(() -> page.image(
                explained.length > 1
                        ? Figures.points(column.apply(0), label.apply(0), column.apply(1), label.apply(1))
                        : Figures.points(
                                IntStream.range(0, scores.rows())
                                        .asDoubleStream()
                                        .toArray(),
                                "subject",
                                column.apply(0),
                                label.apply(0)),
                "score plot"));
        page.section(
                "Components",
                "A component's slice of the transform gives its course over time. Under the DCT, slice 0 is constant and slice 1 a trend.");
        page.append("<table><tr><th>Component<th>Explained<th>Slice\n");
        for (int c = 0; c < explained.length; c++) {
            page.append(String.format(
                    Locale.ROOT, "<tr><td>%d<td>%.2f%%<td>%d\n", c + 1, 100 * explained[c], tcam.slices()[c]));
        }
        page.append("</table>\n");
        return page.finish();
    }
}
