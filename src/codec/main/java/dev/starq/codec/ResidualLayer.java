package dev.starq.codec;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Corrects the prediction of each cell by a whole multiple of a width, which leaves it within half of that. */
final class ResidualLayer {
    /** Larger multiples are not exact as doubles. Such a cell is left to {@link Patches}. */
    private static final double MOST = 0x1p52;

    private ResidualLayer() {}

    /**
     * Turns what the lossy layer left in a tile into the decoded values.
     *
     * @param source null for a decoder; NaN marks a cell whose value does not matter
     */
    static void code(Scheme scheme, Bits bits, @Nullable Tile source, Tile tile) {
        PlaneCoder coder = new PlaneCoder(
                bits,
                Quantiser.EXACT,
                new BandCoder(bits, Quantiser.EXACT),
                Subband.whole(tile.rows(), tile.columns()),
                tile.rows());
        double[] multiples = new double[tile.area()], before = new double[tile.area()];
        for (int k = 0; k < tile.planes().length; k++) {
            double[] plane = tile.planes()[k];
            if (source == null) {
                Arrays.fill(multiples, 0);
                coder.code(multiples);
                correct(scheme, plane, before, tile.rows(), null, multiples);
            } else {
                correct(scheme, plane, before, tile.rows(), source.planes()[k], multiples);
                coder.code(multiples);
            }
            before = plane;
        }
    }

    /** Corrects the predictions of a plane. An encoder, which has the source, first finds each multiple. */
    private static void correct(
            Scheme scheme, double[] plane, double[] before, int rows, double @Nullable [] source, double[] multiples) {
        Cells cells = scheme.cells();
        for (int first = 0; first < plane.length; first += rows) {
            for (int row = 0, at = first; row < rows; row++, at++) {
                double predicted = cells.confine(scheme.prediction().of(plane, before, at, row, rows));
                if (source != null) {
                    double multiple = Math.rint((source[at] - predicted) / scheme.width());
                    multiples[at] = Math.abs(multiple) < MOST ? multiple : 0;
                }
                plane[at] = cells.confine(predicted + multiples[at] * scheme.width());
            }
        }
    }
}
