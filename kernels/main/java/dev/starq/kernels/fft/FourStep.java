package dev.starq.kernels.fft;

import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * One long signal in vector lanes: as a matrix, whose rows are transformed side by side, then its entries turned, and then
 * its columns transformed side by side.
 */
final class FourStep implements Fft {

    private static final int LANES = 2 * Simd.PAD;

    private final int rows;
    private final int cols;
    private final Roots roots;
    private final Fft alongRows;
    private final Fft alongCols;
    private final double[] data;
    private final double[] turned;

    FourStep(int length, Simd simd) {
        rows = shortSide(length);
        cols = length / rows;
        roots = new Roots(length, length);
        alongRows = Fft.of(cols, LANES, simd);
        alongCols = rows == cols ? alongRows : Fft.of(rows, LANES, simd);
        data = new double[Math.multiplyExact(2, length)];
        turned = new double[data.length];
    }

    /** Whether a length has two factors that are both large enough. */
    static boolean fillsLanes(int length) {
        return shortSide(length) >= LANES / 2;
    }

    private static int shortSide(int length) {
        int side = (int) Math.sqrt(length);
        while (length % side != 0) {
            side--;
        }
        return side;
    }

    @Override
    public double[] input() {
        return data;
    }

    @Override
    public double[] transform() {
        for (int row = 0; row < rows; row += LANES) {
            int count = Math.min(LANES, rows - row);
            gather(data, row, rows, cols, count, alongRows.input());
            turn(alongRows.transform(), row, count);
        }
        for (int col = 0; col < cols; col += LANES) {
            int count = Math.min(LANES, cols - col);
            gather(turned, col, cols, rows, count, alongCols.input());
            scatter(alongCols.transform(), col, count);
        }
        return data;
    }

    @Override
    public int placeOf(int frequency) {
        return frequency;
    }

    /** Puts neighbouring signals, whose samples lie {@code step} apart, into lanes. */
    private static void gather(double[] from, int first, int step, int length, int count, double[] to) {
        if (count < LANES) {
            Arrays.fill(to, 0);
        }
        for (int t = 0; t < length; t++) {
            for (int lane = 0, at = 2 * (first + t * step), run = 2 * LANES * t; lane < count; lane++) {
                to[run + lane] = from[at + 2 * lane];
                to[run + LANES + lane] = from[at + 2 * lane + 1];
            }
        }
    }

    /** Writes the spectra of some rows, times their twiddles, into the transpose of the matrix. */
    private void turn(double[] spectra, int first, int count) {
        for (int lane = 0; lane < count; lane++) {
            long row = (long) first + lane;
            for (int f = 0, at = 2 * (first + lane) * cols; f < cols; f++, at += 2) {
                int from = 2 * LANES * alongRows.placeOf(f) + lane;
                double x = spectra[from], y = spectra[from + LANES], re = roots.re(row * f), im = roots.im(row * f);
                turned[at] = x * re - y * im;
                turned[at + 1] = x * im + y * re;
            }
        }
    }

    private void scatter(double[] spectra, int first, int count) {
        for (int f = 0; f < rows; f++) {
            for (int lane = 0, at = 2 * (first + f * cols), run = 2 * LANES * alongCols.placeOf(f);
                    lane < count;
                    lane++) {
                data[at + 2 * lane] = spectra[run + lane];
                data[at + 2 * lane + 1] = spectra[run + LANES + lane];
            }
        }
    }
}
