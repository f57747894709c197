package dev.starq.kernels.fft;

import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.Transfer;
import java.util.Arrays;

/**
 * Takes a group of tubes through their taps into an {@link Fft}, and out again.
 *
 * <p>A real tube of even length is a complex one of half the length: its even samples are the real parts, and its odd
 * ones the imaginary parts. Each frequency f of the tube is then a mix of the frequencies f and -f of that. Two real tubes
 * would pair more simply, but a NaN or a large value in one would spoil the other.
 */
final class TubeGroup {

    /** Tubes move to and from their segment in pieces of about so many numbers. */
    private static final int STAGED = 2048;

    private final Fft fft;
    private final int size;
    private final int lanes;
    private final boolean halved;
    private final Roots roots;
    private final Transfer transfer = new Transfer();
    private final double[] staged = new double[STAGED];
    private int rows;

    TubeGroup(Fft fft, int length, int size, int lanes) {
        this.fft = fft;
        this.size = size;
        this.lanes = lanes;
        halved = size < length;
        roots = new Roots(length, length);
    }

    void transform(Matrix tubes, Taps in, Matrix result, Taps out) {
        rows = (int) tubes.rows();
        int parts = tubes.element().parts(), height = rows * parts;
        double[] data = fft.input();
        if (!(halved && in.isPlain() && rows == lanes)) {
            Arrays.fill(data, 0, 2 * lanes * size, 0);
        }
        for (int first = 0, count; first < in.count(); first += count) {
            count = Math.min(STAGED / height, in.count() - first);
            transfer.read(tubes.columns(first, count), staged, 0, height);
            if (in.isPlain()) {
                for (int t = 0; t < count; t++) {
                    putSample(t * height, parts, data, in.sample(first + t) * (halved ? lanes : 2 * lanes));
                }
            } else {
                addFrequencies(in, first, count, parts, data);
            }
        }
        data = fft.transform();
        parts = result.element().parts();
        height = rows * parts;
        for (int first = 0, count; first < out.count(); first += count) {
            count = Math.min(STAGED / height, out.count() - first);
            if (out.isPlain()) {
                for (int t = 0; t < count; t++) {
                    takeSample(data, run(out.sample(first + t)), parts, t * height);
                }
            } else {
                takeFrequencies(data, out, first, count, parts);
            }
            transfer.write(staged, 0, height, result.columns(first, count));
        }
    }

    /** Where a sample of the result starts. */
    private int run(int sample) {
        return (halved ? 2 * fft.placeOf(sample >> 1) + (sample & 1) : 2 * fft.placeOf(sample)) * lanes;
    }

    private void putSample(int from, int parts, double[] data, int run) {
        if (parts == 1) {
            move(staged, from, data, run);
            return;
        }
        for (int lane = 0; lane < rows; lane++) {
            data[run + lane] = staged[from + 2 * lane];
            data[run + lanes + lane] = staged[from + 2 * lane + 1];
        }
    }

    private void takeSample(double[] data, int run, int parts, int to) {
        if (parts == 1) {
            move(data, run, staged, to);
            return;
        }
        for (int lane = 0; lane < rows; lane++) {
            staged[to + 2 * lane] = data[run + lane];
            staged[to + 2 * lane + 1] = data[run + lanes + lane];
        }
    }

    private void move(double[] from, int at, double[] to, int toAt) {
        if (rows == 1) {
            to[toAt] = from[at];
        } else {
            System.arraycopy(from, at, to, toAt, rows);
        }
    }

    /** Halved, an entry g at frequency s adds g (1 + i w^s) / 2 at s, and the conjugate of g (1 - i w^s) / 2 at -s. */
    private void addFrequencies(Taps taps, int first, int count, int parts, double[] data) {
        for (int t = 0; t < count; t++) {
            int sample = taps.sample(first + t), from = t * rows * parts;
            double re = taps.re(first + t), im = taps.im(first + t);
            if (!halved) {
                add(from, parts, re, im, 1, data, 2 * lanes * sample);
                continue;
            }
            double x = -(re * roots.im(sample) + im * roots.re(sample)),
                    y = re * roots.re(sample) - im * roots.im(sample);
            int own = sample < size ? sample : sample - size;
            add(from, parts, (re + x) / 2, (im + y) / 2, 1, data, 2 * lanes * own);
            add(from, parts, (re - x) / 2, (im - y) / 2, -1, data, own == 0 ? 0 : 2 * lanes * (size - own));
        }
    }

    /** Adds staged entries times re + i im to a sample; with a sign of -1, the conjugates of that. */
    private void add(int from, int parts, double re, double im, double sign, double[] data, int run) {
        double[] in = staged;
        double signedRe = sign * re, signedIm = sign * im;
        if (lanes == 1) {
            // For one long tube, setting up a loop would cost more than its body.
            double x = in[from], y = parts == 1 ? 0 : in[from + 1];
            data[run] += x * re - y * im;
            data[run + 1] += x * signedIm + y * signedRe;
            return;
        }
        for (int lane = 0, lower = run + lanes; parts == 1 && lane < rows; lane++) {
            data[run + lane] += in[from + lane] * re;
            data[lower + lane] += in[from + lane] * signedIm;
        }
        for (int lane = 0, lower = run + lanes; parts == 2 && lane < rows; lane++) {
            double x = in[from + 2 * lane], y = in[from + 2 * lane + 1];
            data[run + lane] += x * re - y * im;
            data[lower + lane] += x * signedIm + y * signedRe;
        }
    }

    /** Halved, frequency s is (1 - i w^s) / 2 times that of the result, plus (1 + i w^s) / 2 times the conjugate at -s. */
    private void takeFrequencies(double[] data, Taps taps, int first, int count, int parts) {
        for (int t = 0; t < count; t++) {
            int sample = taps.sample(first + t), own = sample < size ? sample : sample - size;
            int run = 2 * lanes * fft.placeOf(own), to = t * rows * parts;
            double re = taps.re(first + t), im = taps.im(first + t);
            if (!halved) {
                take(data, run, re, im, run, 0, 0, parts, to);
                continue;
            }
            double x = -(re * roots.im(sample) + im * roots.re(sample)),
                    y = re * roots.re(sample) - im * roots.im(sample);
            int mirror = 2 * lanes * fft.placeOf(own == 0 ? 0 : size - own);
            take(data, run, (re - x) / 2, (im - y) / 2, mirror, (re + x) / 2, (im + y) / 2, parts, to);
        }
    }

    /** Stages (a + b i) times one sample, plus (c + d i) times the conjugate of another. */
    private void take(double[] data, int run, double a, double b, int mirror, double c, double d, int parts, int to) {
        double[] out = staged;
        int lower = run + lanes, lowerMirror = mirror + lanes;
        if (lanes == 1) {
            double x = data[run], y = data[lower], u = data[mirror], v = data[lowerMirror];
            out[to + parts - 1] = (a * y + b * x) + (d * u - c * v);
            out[to] = (a * x - b * y) + (c * u + d * v);
            return;
        }
        for (int lane = 0; parts == 1 && lane < rows; lane++) {
            out[to + lane] = (a * data[run + lane] - b * data[lower + lane])
                    + (c * data[mirror + lane] + d * data[lowerMirror + lane]);
        }
        for (int lane = 0; parts == 2 && lane < rows; lane++) {
            double x = data[run + lane], y = data[lower + lane], u = data[mirror + lane], v = data[lowerMirror + lane];
            out[to + 2 * lane] = (a * x - b * y) + (c * u + d * v);
            out[to + 2 * lane + 1] = (a * y + b * x) + (d * u - c * v);
        }
    }
}
