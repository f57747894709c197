package dev.starq.codec;

import java.util.Arrays;

/**
 * The CDF 9/7 wavelet by lifting, with mirrored edges, down to a single coarse value. It is scaled to be nearly orthonormal. Each
 * sample is a whole line of numbers, so that the inner loops are long and plain.
 */
final class Wavelet {
    /** These lifting factors apply to the odd and the even samples in turn. */
    private static final double[] LIFTS = {-1.586134342059924, -0.052980118572961, 0.882911075530934, 0.443506852043971
    };

    private static final double EVEN_GAIN = 1.149604398860241, ODD_GAIN = 1 / EVEN_GAIN;
    private final int rows, columns;
    private final double[][] ofRows, ofColumns;

    /** Makes a wavelet for column-major planes of one size, which one thread may use. */
    Wavelet(int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        ofRows = new double[rows][columns];
        ofColumns = new double[columns][rows];
    }

    /** Returns how many coarse samples a level leaves. */
    static int half(int count) {
        return (count + 1) / 2;
    }

    void forward(double[] plane) {
        for (int height = rows, width = columns; height > 1 || width > 1; height = half(height), width = half(width)) {
            level(true, plane, ofRows, height, 1, width, rows);
            level(true, plane, ofColumns, width, rows, height, 1);
        }
    }

    void inverse(double[] plane) {
        inverse(plane, rows, columns);
    }

    private void inverse(double[] plane, int height, int width) {
        if (height > 1 || width > 1) {
            inverse(plane, half(height), half(width));
            level(false, plane, ofColumns, width, rows, height, 1);
            level(false, plane, ofRows, height, 1, width, rows);
        }
    }

    /** Applies one level across {@code count} lines of a plane, which start {@code pitch} apart and whose numbers lie {@code stride} apart. */
    private static void level(
            boolean forward, double[] plane, double[][] lines, int count, int pitch, int length, int stride) {
        if (count == 1) {
            return;
        }
        for (int s = 0; s < count; s++) {
            copy(plane, pitch * (forward ? s : sorted(s, count)), stride, lines[s], 0, 1, length);
        }
        lift(forward, lines, count, length);
        for (int s = 0; s < count; s++) {
            copy(lines[s], 0, 1, plane, pitch * (forward ? sorted(s, count) : s), stride, length);
        }
    }

    /** Applies all levels across whole lines. They change in place, and the array gets their new order. */
    static void across(boolean forward, double[][] lines, int count) {
        if (count < 2) {
            return;
        }
        if (forward) {
            lift(true, lines, count, lines[0].length);
        } else {
            across(false, lines, half(count));
        }
        double[][] before = Arrays.copyOf(lines, count);
        for (int s = 0; s < count; s++) {
            lines[forward ? sorted(s, count) : s] = before[forward ? s : sorted(s, count)];
        }
        if (forward) {
            across(true, lines, half(count));
        } else {
            lift(false, lines, count, lines[0].length);
        }
    }

    /** Returns where a sample goes: the even ones first. */
    private static int sorted(int sample, int count) {
        return sample / 2 + sample % 2 * half(count);
    }

    private static void lift(boolean forward, double[][] lines, int count, int length) {
        if (!forward) {
            scale(lines, count, length, ODD_GAIN, EVEN_GAIN);
        }
        for (int turn = 0; turn < LIFTS.length; turn++) {
            int step = forward ? turn : LIFTS.length - 1 - turn;
            for (int s = 1 - step % 2; s < count; s += 2) {
                add(
                        lines[s],
                        forward ? LIFTS[step] : -LIFTS[step],
                        lines[Math.abs(s - 1)],
                        lines[s + 1 < count ? s + 1 : s - 1],
                        length);
            }
        }
        if (forward) {
            scale(lines, count, length, EVEN_GAIN, ODD_GAIN);
        }
    }

    private static void add(double[] line, double factor, double[] before, double[] after, int length) {
        for (int i = 0; i < length; i++) {
            line[i] += factor * (before[i] + after[i]);
        }
    }

    private static void scale(double[][] lines, int count, int length, double even, double odd) {
        for (int s = 0; s < count; s++) {
            Planes.scale(lines[s], length, s % 2 == 0 ? even : odd);
        }
    }

    private static void copy(double[] from, int first, int stride, double[] to, int start, int step, int length) {
        if (stride == 1 && step == 1) {
            System.arraycopy(from, first, to, start, length);
            return;
        }
        for (int i = 0; i < length; i++) {
            to[start + i * step] = from[first + i * stride];
        }
    }
}
