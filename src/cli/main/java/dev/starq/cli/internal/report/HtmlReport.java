package dev.starq.cli.internal.report;

import dev.starq.Tensor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jfree.data.xy.XYSeries;

/** The paper's figures  in one page. */
public final class HtmlReport {

    private final Experiments experiments;
    private final HtmlPage html;

    private HtmlReport(String title, Experiments experiments) {
        html = new HtmlPage(title);
        this.experiments = experiments;
    }

    public static String of(String title, Experiments experiments, List<ArchiveSize> sizes) throws IOException {
        HtmlReport report = new HtmlReport(title, experiments);
        report.html.append(
                "<p>Errors are relative Frobenius norms. The transform called data is U3, fitted to this tensor.</p>\n");
        HtmlPage.withFonts(() -> {
            report.errorAgainstP();
            report.html.section("Error for every k and p", "Under the data transform.");
            report.html.image(
                    Figures.heatMap(experiments.errors.values().iterator().next()), "heat map of the error");
            report.errorAgainstRatio();
            report.errorAgainstBytes(sizes);
            report.sliceNorms();
        });
        report.slices();
        report.approximation();
        return report.html.finish();
    }

    private void errorAgainstP() throws IOException {
        html.section("Error against p", "The star-Q SVD at rank " + experiments.k + ", under each transform.");
        List<XYSeries> lines = new ArrayList<>();
        experiments.errors.forEach((name, surface) -> {
            lines.add(new XYSeries(name));
            for (int p = 1; p <= surface.maxP(); p++) {
                add(lines.getLast(), p, surface.at(experiments.k, p).relative());
            }
        });
        html.image(
                Figures.lines(
                        lines,
                        Figures.whole("p"),
                        "relative error",
                        lines.getFirst().getItemCount() < 10),
                "error against p");
    }

    private void errorAgainstRatio() throws IOException {
        html.section(
                "Error against compression ratio",
                "Each method as k grows, at p = " + experiments.p + ". Lower and further right is better.");
        Map<String, XYSeries> lines = new LinkedHashMap<>();
        for (Result result : experiments.methods) {
            add(
                    lines.computeIfAbsent(result.method(), XYSeries::new),
                    result.compressionRatio(),
                    result.relativeError());
        }
        html.image(
                Figures.lines(
                        List.copyOf(lines.values()), Figures.logarithmic("compression ratio"), "relative error", true),
                "error against ratio");
    }

    private void errorAgainstBytes(List<ArchiveSize> sizes) throws IOException {
        html.section(
                "Error against bytes",
                "Whole archives of each codec, under its default transform. Lower and further left is better.");
        Map<String, XYSeries> lines = new LinkedHashMap<>();
        sizes.forEach(size ->
                add(lines.computeIfAbsent(size.codec(), XYSeries::new), (double) size.bytes(), size.relativeError()));
        html.image(
                Figures.lines(List.copyOf(lines.values()), Figures.logarithmic("bytes"), "relative error", true),
                "error against bytes");
    }

    private void sliceNorms() throws IOException {
        html.section("Decay of the slice norms", "The faster they fall, the smaller p can be.");
        List<XYSeries> lines = new ArrayList<>();
        experiments.sliceNorms.forEach((name, norms) -> {
            lines.add(new XYSeries(name));
            for (int slice = 0; slice < norms.length; slice++) {
                add(lines.getLast(), slice, norms[slice]);
            }
        });
        html.image(
                Figures.lines(
                        lines,
                        Figures.whole("slice"),
                        "share of the norm",
                        lines.getFirst().getItemCount() < 10),
                "slice norms");
    }

    private void slices() throws IOException {
        html.section(
                "Slices in the transform domain", "The first slices under each transform, each on its own grey scale.");
        for (Map.Entry<String, Tensor> hat : experiments.firstSlices.entrySet()) {
            html.append("<div class=\"row\">");
            for (int k = 0; k < hat.getValue().slices(); k++) {
                figure(hat.getValue().slice(k), hat.getValue().slice(k), hat.getKey() + " " + k);
            }
            html.append("</div>\n");
        }
    }

    private void approximation() throws IOException {
        html.section(
                "Original, approximation and residual",
                "Slice " + experiments.shownSlice + ", under the data transform at p = " + experiments.p + " and rank "
                        + experiments.k + ".");
        DoubleSummaryStatistics range =
                Arrays.stream(Figures.shown(experiments.residual)).summaryStatistics();
        html.append("<div class=\"row\">");
        figure(experiments.original, experiments.original, "original");
        figure(experiments.approximation, experiments.original, "approximation");
        figure(
                experiments.residual,
                experiments.residual,
                String.format(Locale.ROOT, "residual, from %.3g to %.3g", range.getMin(), range.getMax()));
        html.append("</div>\n");
    }

    private static void add(XYSeries line, double x, double y) {
        if (y > Figures.FLOOR) {
            line.add(x, y);
        }
    }

    private void figure(Tensor slice, Tensor scale, String caption) throws IOException {
        html.append("<figure>");
        html.image(Figures.grey(slice, scale), caption);
        html.append("<figcaption>" + caption + "</figcaption></figure>");
    }
}
