package dev.starq.io.internal.cells;

/**
 * How far the restored cells of one slice are from their source. Both codecs measure their errors with it.
 *
 * @param largest the error of the worst cell
 */
public record Residual(double norm, double largest) {

    /** Between these magnitudes, squares and their sums neither overflow nor lose digits. */
    private static final double TINY = 1e-120, HUGE = 1e120;

    /** Compares cells of so many parts. Those that are NaN in the source are missing, and do not count. */
    public static Residual of(double[] source, double[] restored, int parts) {
        Residual plain = of(source, restored, parts, 1);
        if (plain.largest > TINY && plain.largest < HUGE) {
            return plain;
        }
        return of(source, restored, parts, plain.largest < 1 ? 0x1p600 : 0x1p-600);
    }

    private static Residual of(double[] source, double[] restored, int parts, double scale) {
        double sum = 0, largest = 0;
        for (int at = 0; at < source.length; at += parts) {
            // Four numbers at a time shorten the chain of additions. Together they seldom exceed the worst cell.
            for (; at + 4 < source.length; at += 4) {
                double a = (restored[at] - source[at]) * scale, b = (restored[at + 1] - source[at + 1]) * scale;
                double c = (restored[at + 2] - source[at + 2]) * scale, d = (restored[at + 3] - source[at + 3]) * scale;
                double squares = (a * a + b * b) + (c * c + d * d);
                if (!(squares <= largest)) {
                    break;
                }
                sum += squares;
            }
            double real = (restored[at] - source[at]) * scale, square = real * real;
            if (parts == 2) {
                double imaginary = (restored[at + 1] - source[at + 1]) * scale;
                square += imaginary * imaginary;
            }
            if (square <= largest) {
                sum += square;
            } else if (!Double.isNaN(source[at]) && !Double.isNaN(source[at + parts - 1])) {
                sum += square;
                largest = Math.max(largest, square);
            }
        }
        return new Residual(Math.sqrt(sum) / scale, Math.sqrt(largest) / scale);
    }
}
