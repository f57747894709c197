package dev.starq.kernels.qr;

import dev.starq.kernels.dense.Dense;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;

/** Householder QR without pivoting, in blocks, so that matrix products do nearly all of the work. */
public final class Qr {

    /** A panel of so few real columns is reduced one reflection at a time. */
    private static final int NARROW = 8;

    private final Simd simd;
    private final Reflectors reflectors;

    public Qr(int parts, Simd simd) {
        this.simd = simd;
        this.reflectors = new Reflectors(parts, simd);
    }

    /**
     * Factors the first columns of a matrix of moderate norm, and multiplies the others by Q'. R is left on and above the
     * diagonal.
     *
     * @param count at most the number of rows
     */
    public void factor(Dense a, int count) {
        reflectors.reset(a.rows(), count, 0);
        for (int first = 0, end; first < count; first = end) {
            end = Math.min(count, first + reflectors.blockSize());
            factorPanel(a, first, end);
            reflectors.applyLatest(end - first, a.columns(0, end, a.cols()));
        }
    }

    private void factorPanel(Dense a, int first, int end) {
        for (int from = first, to; from < end; from = to) {
            to = Math.min(end, from + NARROW / a.parts);
            for (int j = from; j < to; j++) {
                Columns h = reflectors.append(a, j);
                for (int col = j + 1; col < to; col++) {
                    Reflectors.reflect(simd, h, a, col);
                }
            }
            reflectors.applyLatest(to - from, a.columns(0, to, end));
        }
    }

    /** Copies R out of a matrix of which as many columns as possible are factored. */
    public static Dense upper(Dense a, Dense out) {
        out.reset(Math.min(a.rows(), a.cols()), a.cols());
        for (int j = 0; j < a.cols(); j++) {
            System.arraycopy(a.data, a.at(j), out.data, out.at(j), Math.min(j + 1, out.rows()) * a.parts);
        }
        return out;
    }

    /** Z = Q Z. */
    void applyTo(Columns z) {
        reflectors.applyTo(z);
    }

    /** The same for an upper triangular Z, in about half the time. */
    void applyToUpper(Columns z) {
        reflectors.applyTo(z, true);
    }

    /** X = X Q, for the square Q. */
    public void applyFromRight(Columns x) {
        reflectors.applyFromRight(x);
    }
}
