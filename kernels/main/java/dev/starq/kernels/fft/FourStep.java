package dev.starq.kernels.fft;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.jit.Gate;
import java.util.Arrays;

/**
 * One long signal in vector lanes: as a matrix, whose rows are transformed side by side, then its entries turned, and then
 * its columns transformed side by side.
 */
final class FourStep implements Fft {

    private static final int LANES = 2 * PAD;

    private final int rows;
    private final int cols;
    private final Roots roots;
    private final Fft alongRows;
    private final Fft alongCols;
    private final double[] data;

    /** The input of each group of columns, one after the other. */
    private final double[] turned;

    FourStep(int length, Gate gate) {
        rows = shortSide(length);
        cols = length / rows;
        roots = new Roots(length, length);
        alongRows = Fft.of(cols, LANES, gate);
        alongCols = rows == cols ? alongRows : Fft.of(rows, LANES, gate);
        data = new double[Math.multiplyExact(2, length)];
        turned = new double[Math.multiplyExact(2 * LANES * rows, Math.ceilDiv(cols, LANES))];
    }

    /** Returns whether a length has two factors that are both large enough. */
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
            gather(row, count, alongRows.input());
            turn(alongRows.transform(), row, count);
        }
        for (int col = 0; col < cols; col += LANES) {
            int count = Math.min(LANES, cols - col);
            System.arraycopy(turned, 2 * col * rows, alongCols.input(), 0, 2 * LANES * rows);
            scatter(alongCols.transform(), col, count);
        }
        return data;
    }

    /** Puts neighbouring rows into lanes. */
    private void gather(int first, int count, double[] to) {
        if (count < LANES) {
            Arrays.fill(to, 0);
        }
        for (int t = 0; t < cols; t++) {
            // A constant bound, so that C2 unrolls this loop completely.
            for (int lane = 0, at = 2 * (first + t * rows), run = 2 * LANES * t; lane < LANES; lane++) {
                if (lane < count) {
                    to[run + lane] = data[at + 2 * lane];
                    to[run + LANES + lane] = data[at + 2 * lane + 1];
                }
            }
        }
    }

    /** Passes the spectra of some rows, times their twiddles, on to the columns. */
    private void turn(double[] spectra, int first, int count) {
        for (int f = 0; f < cols; f++) {
            int from = 2 * LANES * alongRows.placeOf(f), at = 2 * LANES * (f / LANES * rows + first) + f % LANES;
            for (int lane = 0, power = first * f; lane < count; lane++, power += f, at += 2 * LANES) {
                double x = spectra[from + lane],
                        y = spectra[from + LANES + lane],
                        re = roots.re(power),
                        im = roots.im(power);
                turned[at] = x * re - y * im;
                turned[at + LANES] = x * im + y * re;
            }
        }
    }

    private void scatter(double[] spectra, int first, int count) {
        for (int f = 0; f < rows; f++) {
            int at = 2 * (first + f * cols), run = 2 * LANES * alongCols.placeOf(f);
            for (int lane = 0; lane < LANES; lane++) {
                if (lane < count) {
                    data[at + 2 * lane] = spectra[run + lane];
                    data[at + 2 * lane + 1] = spectra[run + LANES + lane];
                }
            }
        }
    }
}
