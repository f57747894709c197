package dev.starq.kernels.fft;

import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * The discrete Fourier transform of many signals at once, one in each vector lane. Immutable.
 *
 * <p>Sample t of all signals is a run of real parts followed by a run of imaginary parts, so twiddles and butterflies
 * are both plane rotations of two runs. A length that is no power of two becomes a convolution, after Bluestein.
 */
final class LaneFft {

    private final int length;
    /** The power of two that is transformed. */
    private final int size;

    private final double[] cos;
    private final double[] sin;
    /** For Bluestein: exp(-i pi t^2 / length), and the spectrum of its conjugate, as pairs. */
    private final double[] chirp;

    private final double[] filter;

    LaneFft(int length, Simd simd) {
        this.length = length;
        size = paddedLength(length);
        cos = new double[size / 2];
        sin = new double[size / 2];
        for (int k = 0; k < size / 2; k++) {
            cos[k] = Math.cos(2 * Math.PI * k / size);
            sin[k] = Math.sin(2 * Math.PI * k / size);
        }
        chirp = new double[size == length ? 0 : 2 * length];
        filter = new double[size == length ? 0 : 2 * size];
        if (size != length) {
            designFilter(simd);
        }
    }

    static int paddedLength(int length) {
        return Integer.bitCount(length) == 1 ? length : Math.multiplyExact(2, Integer.highestOneBit(2 * length - 1));
    }

    double[] newBuffer(int lanes) {
        return new double[Math.multiplyExact(2 * lanes, size)];
    }

    /** Transforms the first {@code length} samples. Frequency f ends up at sample {@link #placeOf}(f). */
    void transform(Simd simd, double[] data, int lanes) {
        if (size == length) {
            toScrambled(simd, data, lanes, 0, size);
            return;
        }
        Arrays.fill(data, 2 * lanes * length, data.length, 0);
        multiply(simd, data, lanes, chirp);
        toScrambled(simd, data, lanes, 0, size);
        multiply(simd, data, lanes, filter);
        fromScrambled(simd, data, lanes, 0, size);
        multiply(simd, data, lanes, chirp);
    }

    int placeOf(int frequency) {
        return size == length && size > 1
                ? Integer.reverse(frequency) >>> (Integer.numberOfLeadingZeros(size) + 1)
                : frequency;
    }

    /** Decimation in frequency. Recursion keeps the later stages in cache. */
    private void toScrambled(Simd simd, double[] data, int lanes, int first, int count) {
        int half = count / 2;
        for (int k = 0; k < half; k++) {
            int x = 2 * lanes * (first + k), y = x + 2 * lanes * half, turn = k * (size / count);
            // (x, y) becomes (x + y, y - x), so the twiddle carries a minus sign.
            simd.rotate(data, x, y, 2 * lanes, 1, -1);
            simd.rotate(data, y, y + lanes, lanes, -cos[turn], sin[turn]);
        }
        if (half > 1) {
            toScrambled(simd, data, lanes, first, half);
            toScrambled(simd, data, lanes, first + half, half);
        }
    }

    /** Undoes {@link #toScrambled}, but for a factor of {@code count}. */
    private void fromScrambled(Simd simd, double[] data, int lanes, int first, int count) {
        int half = count / 2;
        if (half > 1) {
            fromScrambled(simd, data, lanes, first, half);
            fromScrambled(simd, data, lanes, first + half, half);
        }
        for (int k = 0; k < half; k++) {
            int x = 2 * lanes * (first + k), y = x + 2 * lanes * half, turn = k * (size / count);
            simd.rotate(data, y, y + lanes, lanes, -cos[turn], -sin[turn]);
            simd.rotate(data, x, y, 2 * lanes, 1, 1);
        }
    }

    private static void multiply(Simd simd, double[] data, int lanes, double[] factors) {
        for (int t = 0; t < factors.length; t += 2) {
            simd.rotate(data, lanes * t, lanes * (t + 1), lanes, factors[t], factors[t + 1]);
        }
    }

    private void designFilter(Simd simd) {
        int lanes = Simd.PAD;
        double[] data = newBuffer(lanes);
        for (int t = 0; t < length; t++) {
            double angle = Math.PI * ((long) t * t % (2L * length)) / length;
            chirp[2 * t] = Math.cos(angle);
            chirp[2 * t + 1] = -Math.sin(angle);
            for (int sample : new int[] {t, (size - t) % size}) {
                data[2 * lanes * sample] = chirp[2 * t] / size;
                data[2 * lanes * sample + lanes] = -chirp[2 * t + 1] / size;
            }
        }
        toScrambled(simd, data, lanes, 0, size);
        Arrays.setAll(filter, i -> data[i * lanes]);
    }
}
