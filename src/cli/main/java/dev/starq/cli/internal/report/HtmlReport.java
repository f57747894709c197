package dev.starq.cli.internal.report;

import dev.starq.Tensor;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.imageio.ImageIO;
import org.jfree.data.xy.XYSeries;

/** The paper's figures in one HTML file that loads nothing and runs nothing. */
public final class HtmlReport {

    private static final String STYLE = """
            body { font: 16px/1.5 system-ui, sans-serif; max-width: 760px; margin: 2em auto; padding: 0 1em; color: #222; background: #fff }
            h1 { font-size: 1.5em; overflow-wrap: anywhere } h2 { font-size: 1.15em; margin: 2em 0 0 } img { width: 100% }
            .row { display: flex; gap: 8px } .row figure { flex: 1; margin: 0 0 8px } figcaption { font-size: 13px }
            .row img { image-rendering: pixelated; max-height: 320px; object-fit: contain; display: block }
            """;

    private final Experiments experiments;
    private final StringBuilder html = new StringBuilder();

    private HtmlReport(Experiments experiments) {
        this.experiments = experiments;
    }

    public static String of(String title, Experiments experiments) throws IOException {
        HtmlReport report = new HtmlReport(experiments);
        report.html.append(
                "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n");
        report.html.append("<title>" + escape(title) + "</title>\n<style>\n" + STYLE + "</style>\n<h1>" + escape(title)
                + "</h1>\n");
        report.html.append(
                "<p>Errors are relative Frobenius norms. The transform called data is U3, fitted to this tensor.</p>\n");
        try {
            report.errorAgainstP();
            report.section("Error for every k and p", "Under the data transform.");
            report.image(Figures.heatMap(experiments.errors.values().iterator().next()), "heat map of the error");
            report.errorAgainstRatio();
            report.sliceNorms();
        } catch (UnsatisfiedLinkError | ExceptionInInitializerError | InternalError e) {
            throw new IOException("drawing charts needs fonts; install fontconfig and a font such as DejaVu", e);
        }
        report.slices();
        report.approximation();
        return report.html.append("</html>\n").toString();
    }

    private void errorAgainstP() throws IOException {
        section("Error against p", "The star-Q SVD at rank " + experiments.k + ", under each transform.");
        List<XYSeries> lines = new ArrayList<>();
        experiments.errors.forEach((name, surface) -> {
            lines.add(new XYSeries(name));
            for (int p = 1; p <= surface.maxP(); p++) {
                add(lines.getLast(), p, surface.at(experiments.k, p).relative());
            }
        });
        image(
                Figures.lines(
                        lines,
                        Figures.whole("p"),
                        "relative error",
                        lines.getFirst().getItemCount() < 10),
                "error against p");
    }

    private void errorAgainstRatio() throws IOException {
        section(
                "Error against compression ratio",
                "Each method as k grows, at p = " + experiments.p + ". Lower and further right is better.");
        Map<String, XYSeries> lines = new LinkedHashMap<>();
        for (Result result : experiments.methods) {
            add(
                    lines.computeIfAbsent(result.method(), XYSeries::new),
                    result.compressionRatio(),
                    result.relativeError());
        }
        image(
                Figures.lines(
                        List.copyOf(lines.values()), Figures.logarithmic("compression ratio"), "relative error", true),
                "error against ratio");
    }

    private void sliceNorms() throws IOException {
        section("Decay of the slice norms", "The faster they fall, the smaller p can be.");
        List<XYSeries> lines = new ArrayList<>();
        experiments.sliceNorms.forEach((name, norms) -> {
            lines.add(new XYSeries(name));
            for (int slice = 0; slice < norms.length; slice++) {
                add(lines.getLast(), slice, norms[slice]);
            }
        });
        image(
                Figures.lines(
                        lines,
                        Figures.whole("slice"),
                        "share of the norm",
                        lines.getFirst().getItemCount() < 10),
                "slice norms");
    }

    private void slices() throws IOException {
        section("Slices in the transform domain", "The first slices under each transform, each on its own grey scale.");
        for (Map.Entry<String, Tensor> hat : experiments.firstSlices.entrySet()) {
            html.append("<div class=\"row\">");
            for (int k = 0; k < hat.getValue().slices(); k++) {
                figure(hat.getValue().slice(k), hat.getValue().slice(k), hat.getKey() + " " + k);
            }
            html.append("</div>\n");
        }
    }

    private void approximation() throws IOException {
        section(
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

    private void section(String heading, String text) {
        html.append("<h2>" + heading + "</h2>\n<p>" + text + "</p>\n");
    }

    private void figure(Tensor slice, Tensor scale, String caption) throws IOException {
        html.append("<figure>");
        image(Figures.grey(slice, scale), caption);
        html.append("<figcaption>" + caption + "</figcaption></figure>");
    }

    private void image(BufferedImage image, String description) throws IOException {
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        ImageIO.write(image, "png", png);
        html.append("<img alt=\"" + description + "\" src=\"data:image/png;base64,"
                + Base64.getEncoder().encodeToString(png.toByteArray()) + "\">\n");
    }

    private static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }
}
