package dev.starq.cli.internal.report;

import dev.starq.ErrorSurface;
import dev.starq.Tensor;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.image.BufferedImage;
import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.FieldPosition;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.TickUnits;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.LookupPaintScale;
import org.jfree.chart.renderer.xy.XYBlockRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.title.PaintScaleLegend;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.data.xy.DefaultXYZDataset;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;

/** Draws charts and slices as images, with no display. */
final class Figures {

    /** Smaller values are rounding noise, and would squeeze the rest of a logarithmic axis. */
    static final double FLOOR = 1e-12;

    /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
    private static final int[] COLOURS = {0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00};

    private static final int SHADES = 64, MOST_LABELS = 100;

    private Figures() {}

    static BufferedImage lines(List<XYSeries> series, ValueAxis x, String yLabel, boolean marks) {
        XYSeriesCollection data = new XYSeriesCollection();
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, marks);
        for (XYSeries line : series) {
            renderer.setSeriesPaint(data.getSeriesCount(), new Color(COLOURS[data.getSeriesCount() % COLOURS.length]));
            renderer.setSeriesStroke(data.getSeriesCount(), new BasicStroke(2));
            data.addSeries(line);
        }
        return draw(new JFreeChart(new XYPlot(data, x, logarithmic(yLabel), renderer)));
    }

    /** Returns a scatter plot, whose points carry their numbers if they are few. */
    static BufferedImage points(double[] x, String xLabel, double[] y, String yLabel) {
        XYSeries series = new XYSeries("points", false);
        for (int i = 0; i < x.length; i++) {
            series.add(x[i], y[i]);
        }
        XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(false, true);
        renderer.setSeriesPaint(0, new Color(COLOURS[0]));
        renderer.setDefaultItemLabelGenerator((_, _, item) -> Integer.toString(item));
        renderer.setDefaultItemLabelsVisible(x.length <= MOST_LABELS);
        JFreeChart chart = new JFreeChart(new XYPlot(
                new XYSeriesCollection(series),
                labelled(new NumberAxis(xLabel)),
                labelled(new NumberAxis(yLabel)),
                renderer));
        chart.removeLegend();
        return draw(chart);
    }

    static BufferedImage heatMap(ErrorSurface surface) {
        double[][] cells = new double[3][surface.maxP() * surface.maxRank()];
        for (int at = 0; at < cells[0].length; at++) {
            int p = 1 + at / surface.maxRank(), k = 1 + at % surface.maxRank();
            cells[0][at] = p;
            cells[1][at] = k;
            cells[2][at] = surface.at(k, p).relative();
        }
        double high = Math.max(FLOOR, cells[2][0]), low = high / 1000;
        Arrays.setAll(cells[2], at -> Math.clamp(cells[2][at], low, high));
        LookupPaintScale scale = new LookupPaintScale(low, high, Color.WHITE);
        for (int shade = 0; shade < SHADES; shade++) {
            float t = (float) shade / SHADES;
            scale.add(
                    low * Math.pow(high / low, t),
                    Color.getHSBColor(0.72f - 0.57f * t, 0.85f - 0.15f * t, 0.3f + 0.7f * t));
        }
        DefaultXYZDataset data = new DefaultXYZDataset();
        data.addSeries("error", cells);
        XYBlockRenderer renderer = new XYBlockRenderer();
        renderer.setPaintScale(scale);
        ValueAxis x = whole("p"), y = whole("k"), errors = logarithmic("relative error");
        x.setRange(0.5, surface.maxP() + 0.5);
        y.setRange(0.5, surface.maxRank() + 0.5);
        JFreeChart chart = new JFreeChart(new XYPlot(data, x, y, renderer));
        chart.removeLegend();
        chart.setAntiAlias(false);
        chart.setTextAntiAlias(true);
        PaintScaleLegend legend = new PaintScaleLegend(scale, errors);
        legend.setPosition(RectangleEdge.RIGHT);
        legend.setSubdivisionCount(4000);
        legend.setMargin(10, 10, 45, 5);
        chart.addSubtitle(legend);
        return draw(chart);
    }

    /** Returns a slice in grey, black at the least and white at the largest value of {@code scale}. */
    static BufferedImage grey(Tensor slice, Tensor scale) {
        DoubleSummaryStatistics range = Arrays.stream(shown(scale)).summaryStatistics();
        double[] values = shown(slice);
        BufferedImage image = new BufferedImage(slice.columns(), slice.rows(), BufferedImage.TYPE_BYTE_GRAY);
        for (int at = 0; at < values.length; at++) {
            long level = Math.round(255 * (values[at] - range.getMin()) / (range.getMax() - range.getMin()));
            image.getRaster().setSample(at / slice.rows(), at % slice.rows(), 0, Math.clamp(level, 0, 255));
        }
        return image;
    }

    /** Returns the values, or their magnitudes if complex. */
    static double[] shown(Tensor slice) {
        double[] values = slice.realPart().toDoubleArray();
        if (slice.type().isComplex()) {
            double[] imaginary = slice.imaginaryPart().toDoubleArray();
            Arrays.setAll(values, at -> Math.hypot(values[at], imaginary[at]));
        }
        return values;
    }

    static ValueAxis whole(String label) {
        NumberAxis axis = new NumberAxis(label);
        axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
        axis.setAutoRangeIncludesZero(false);
        return labelled(axis);
    }

    static ValueAxis logarithmic(String label) {
        LogAxis axis = new LogAxis(label);
        TickUnits decades = new TickUnits();
        for (double exponent : new double[] {0.1, 0.25, 0.5, 1, 2, 4}) {
            decades.add(new NumberTickUnit(exponent));
        }
        axis.setStandardTickUnits(decades);
        axis.setNumberFormatOverride(new TwoDigits());
        return labelled(axis);
    }

    private static ValueAxis labelled(ValueAxis axis) {
        axis.setLabelFont(new Font(Font.SANS_SERIF, Font.PLAIN, 14));
        axis.setTickLabelFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
        return axis;
    }

    private static BufferedImage draw(JFreeChart chart) {
        chart.setBackgroundPaint(Color.WHITE);
        // Twice the size at which it is shown, for dense screens.
        return chart.createBufferedImage(1440, 840, 720, 420, null);
    }

    private static final class TwoDigits extends DecimalFormat {
        private static final long serialVersionUID = 1;

        TwoDigits() {
            super("0", DecimalFormatSymbols.getInstance(Locale.ROOT));
        }

        @Override
        @SuppressWarnings("JdkObsolete") // The signature is inherited.
        public StringBuffer format(double number, StringBuffer text, FieldPosition position) {
            BigDecimal rounded = new BigDecimal(number, new MathContext(2)).stripTrailingZeros();
            return new StringBuffer(text + (number >= 1 ? rounded.toPlainString() : rounded.toString()));
        }
    }
}
