package dev.starq.codec;

import java.util.Arrays;

/** Fills the gaps of a tile smoothly, so that their edges cost the wavelet little. */
public final class Gaps {
    private Gaps() {}

    /**
     * Overwrites the cells that are NaN in {@code marked}, except in a plane that has no other. It is the change since the plane before that
     * is filled, so a tube with a few gaps keeps its shape.
     */
    public static void smooth(Tile tile, Tile marked) {
        double[] before = new double[tile.area()], change = new double[tile.area()];
        for (int k = 0; k < tile.planes().length; k++) {
            double[] plane = tile.planes()[k], marks = marked.planes()[k];
            int gaps = 0;
            for (int at = 0; at < plane.length; at++) {
                gaps += Double.isNaN(marks[at]) ? 1 : 0;
                change[at] = Double.isNaN(marks[at]) ? Double.NaN : plane[at] - before[at];
            }
            if (gaps > 0 && gaps < plane.length) {
                fill(change, tile.rows(), tile.columns());
                for (int at = 0; at < plane.length; at++) {
                    plane[at] = Double.isNaN(marks[at]) ? before[at] + change[at] : plane[at];
                }
            }
            before = gaps < plane.length ? plane : before;
        }
    }

    /** Averages the known cells into a plane of half the size, fills that, and interpolates the gaps from it. */
    private static void fill(double[] plane, int rows, int columns) {
        int height = Wavelet.half(rows), width = Wavelet.half(columns);
        double[] coarse = new double[height * width];
        int[] counts = new int[coarse.length];
        for (int j = 0, at = 0; j < columns; j++) {
            for (int i = 0; i < rows; i++, at++) {
                if (!Double.isNaN(plane[at])) {
                    coarse[i / 2 + j / 2 * height] += plane[at];
                    counts[i / 2 + j / 2 * height]++;
                }
            }
        }
        Arrays.setAll(coarse, at -> coarse[at] / counts[at]);
        if (Arrays.stream(counts).anyMatch(count -> count == 0)) {
            fill(coarse, height, width);
        }
        for (int j = 0, at = 0; j < columns; j++) {
            int near = j / 2 * height, far = beside(j, width) * height;
            for (int i = 0; i < rows; i++, at++) {
                if (Double.isNaN(plane[at])) {
                    int other = beside(i, height);
                    plane[at] = (9 * coarse[near + i / 2]
                                    + 3 * (coarse[near + other] + coarse[far + i / 2])
                                    + coarse[far + other])
                            / 16;
                }
            }
        }
    }

    /** Returns the second nearest coarse sample. */
    private static int beside(int fine, int count) {
        return Math.clamp(fine / 2 + (fine % 2 == 0 ? -1 : 1), 0, count - 1);
    }
}
