package dev.starq.kernels.fft;

/**
 * Some {@link Taps}, worked out for one {@link Fft}: where their samples lie, and the factors. It serves every group of
 * tubes; a single long tube gets it piece by piece, since a whole table would cost more than its transform.
 *
 * <p>A real tube of even length is a complex one of half the length: its even samples are the real parts, and its odd
 * ones the imaginary parts. With w the root of unity, its frequency s is (1 - i w^s) / 2 times that of the complex tube,
 * plus (1 + i w^s) / 2 times the conjugate at -s; on the way in, the two signs change places. Two real tubes would pair
 * more simply, but a NaN or a large value in one would spoil the other.
 */
final class TapTable {

    /** A single tube of more samples gets its table in pieces. */
    static final int LONG = 1 << 16;

    final Taps taps;

    /** Whether the entries are real and have no factors, so that each is one run of the transform. */
    final boolean moves;

    final Mixer mixer;
    private final Fft fft;
    private final int size;
    private final int lanes;
    private final boolean halved;
    private final boolean inward;
    private final Roots roots;
    private final int[] own;
    private final int[] mirror;
    private final double[] factors;
    private int first;
    private int end;

    /** @param size that of the transform: the length, or half of it */
    TapTable(Taps taps, boolean real, boolean inward, Fft fft, int length, int size, int lanes, int piece) {
        this.taps = taps;
        this.inward = inward;
        this.fft = fft;
        this.size = size;
        this.lanes = lanes;
        moves = real && taps.isPlain();
        halved = size < length;
        roots = new Roots(length, halved && !moves ? length : 0);
        own = new int[lanes == 1 && size > LONG ? Math.min(piece, taps.count()) : taps.count()];
        mirror = new int[own.length];
        factors = new double[moves ? 0 : (halved ? 4 : 2) * own.length];
        mixer = new Mixer(own, mirror, factors, lanes);
    }

    /** Makes a piece of the entries available, and returns the row of the table at which it starts. */
    int cover(int from, int count) {
        if (from >= first && from + count <= end) {
            return from - first;
        }
        first = from;
        end = Math.min(taps.count(), from + own.length);
        for (int i = 0; i < end - first; i++) {
            own[i] = taps.sample(from + i);
        }
        if (moves) {
            splitSamples(end - first);
        } else {
            mixSamples(end - first);
        }
        return 0;
    }

    /** Returns where the run of a row starts, if the table only {@link #moves}. */
    int run(int row) {
        return (2 * own[row] + mirror[row]) * lanes;
    }

    /** Splits each sample into its parts. The mirror then says which part of its sample an entry is. */
    private void splitSamples(int count) {
        for (int i = 0; halved && i < count; i++) {
            mirror[i] = own[i] & 1;
            own[i] >>= 1;
        }
        if (!inward) {
            fft.place(own, count);
        }
    }

    private void mixSamples(int count) {
        double sign = inward ? 1 : -1;
        for (int i = 0; i < count; i++) {
            double re = taps.re(first + i), im = taps.im(first + i);
            int sample = own[i];
            if (halved) {
                double cos = sign * roots.re(sample), sin = sign * roots.im(sample);
                double x = -(re * sin + im * cos), y = re * cos - im * sin;
                own[i] = sample < size ? sample : sample - size;
                mirror[i] = own[i] == 0 ? 0 : size - own[i];
                factors[4 * i] = (re + x) / 2;
                factors[4 * i + 1] = (im + y) / 2;
                factors[4 * i + 2] = (re - x) / 2;
                factors[4 * i + 3] = (im - y) / 2;
            } else {
                factors[2 * i] = re;
                factors[2 * i + 1] = im;
            }
        }
        if (!inward) {
            fft.place(own, count);
            fft.place(mirror, halved ? count : 0);
        }
    }
}
