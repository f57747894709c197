package dev.starq.kernels.fft;

import dev.starq.kernels.Matrix;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.simd.LaneTap;
import dev.starq.kernels.simd.Simd;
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
    private final Simd simd;
    private final LaneTap tap;

    TubeGroup(int length, int size, int lanes, Simd simd) {
        this.size = size;
        this.lanes = lanes;
        this.simd = simd;
        fft = Fft.of(size, lanes, simd);
        halved = size < length;
        roots = new Roots(length, length);
        tap = new LaneTap(staged, lanes);
    }

    void transform(Matrix tubes, Taps in, Matrix result, Taps out) {
        load(tubes, in, fft.input());
        store(fft.transform(), result, out);
    }

    private void load(Matrix tubes, Taps in, double[] data) {
        int parts = tubes.element().parts(), height = lanes * parts;
        tap.connect(data, parts);
        if (!(halved && in.isPlain())) {
            Arrays.fill(data, 0, 2 * lanes * size, 0);
        }
        if (tubes.rows() < lanes) {
            Arrays.fill(staged, 0);
        }
        for (int first = 0, count; first < in.count(); first += count) {
            count = Math.min(STAGED / height, in.count() - first);
            transfer.read(tubes.columns(first, count), staged, 0, height);
            for (int t = 0; t < count; t++) {
                int sample = in.sample(first + t);
                if (in.isPlain() && parts == 1) {
                    move(staged, t * height, data, sample * (halved ? lanes : 2 * lanes));
                } else {
                    addFrequency(t * height, sample, in.re(first + t), in.im(first + t));
                }
            }
        }
    }

    private void store(double[] data, Matrix result, Taps out) {
        int parts = result.element().parts(), height = lanes * parts;
        tap.connect(data, parts);
        for (int first = 0, count; first < out.count(); first += count) {
            count = Math.min(STAGED / height, out.count() - first);
            for (int t = 0; t < count; t++) {
                int sample = out.sample(first + t);
                if (out.isPlain() && parts == 1) {
                    move(data, run(sample), staged, t * height);
                } else {
                    takeFrequency(t * height, sample, out.re(first + t), out.im(first + t));
                }
            }
            transfer.write(staged, 0, height, result.columns(first, count));
        }
    }

    /** Where a sample of the result starts. */
    private int run(int sample) {
        return (halved ? 2 * fft.placeOf(sample >> 1) + (sample & 1) : 2 * fft.placeOf(sample)) * lanes;
    }

    private void move(double[] from, int at, double[] to, int toAt) {
        if (lanes == 1) {
            to[toAt] = from[at];
        } else {
            System.arraycopy(from, at, to, toAt, lanes);
        }
    }

    /** Halved, an entry g at frequency s adds g (1 + i w^s) / 2 at s, and the conjugate of g (1 - i w^s) / 2 at -s. */
    private void addFrequency(int at, int sample, double re, double im) {
        if (!halved) {
            simd.feed(tap.tie(at, 2 * lanes * sample, re, im), false);
            return;
        }
        double x = -(re * roots.im(sample) + im * roots.re(sample)), y = re * roots.re(sample) - im * roots.im(sample);
        int own = sample < size ? sample : sample - size, mirror = own == 0 ? 0 : size - own;
        tap.tie(at, 2 * lanes * own, (re + x) / 2, (im + y) / 2);
        simd.feed(tap.andConjugate(2 * lanes * mirror, (re - x) / 2, (im - y) / 2), true);
    }

    /** Halved, frequency s is (1 - i w^s) / 2 times that of the result, plus (1 + i w^s) / 2 times the conjugate at -s. */
    private void takeFrequency(int at, int sample, double re, double im) {
        if (!halved) {
            simd.draw(tap.tie(at, 2 * lanes * fft.placeOf(sample), re, im));
            return;
        }
        double x = -(re * roots.im(sample) + im * roots.re(sample)), y = re * roots.re(sample) - im * roots.im(sample);
        int own = sample < size ? sample : sample - size, mirror = own == 0 ? 0 : size - own;
        tap.tie(at, 2 * lanes * fft.placeOf(own), (re - x) / 2, (im - y) / 2);
        simd.draw(tap.andConjugate(2 * lanes * fft.placeOf(mirror), (re + x) / 2, (im + y) / 2));
    }
}
