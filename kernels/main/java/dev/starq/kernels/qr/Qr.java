package dev.starq.kernels.qr;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Dense;

/** Householder QR without pivoting, in blocks, so that matrix products do nearly all of the work. */
public final class Qr {

    /** A panel of so few real columns is reduced one reflection at a time. */
    private static final int NARROW = 16;

    private final Reflectors reflectors;

    public Qr(int parts, Workspace workspace) {
        reflectors = new Reflectors(parts, workspace);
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
            reflectors.applyLatest(end - first, a, end, a.cols());
        }
    }

    private void factorPanel(Dense a, int first, int end) {
        for (int from = first, to; from < end; from = to) {
            to = Math.min(end, from + NARROW / a.parts);
            for (int j = from; j < to; j++) {
                reflectors.append(a, j);
                reflectors.applyLatest(1, a, j + 1, to);
            }
            reflectors.applyLatest(to - from, a, to, end);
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

    /** Z = Q Z, for the columns of Z from one on. */
    void applyTo(Dense z, int from) {
        reflectors.applyTo(z, from);
    }

    /** The same for an upper triangular Z, in about half the time. */
    void applyToUpper(Dense z) {
        reflectors.applyTo(z, 0, true);
    }

    /** X = X Q, for the square Q and as many columns of X from one on. */
    public void applyFromRight(Dense x, int from) {
        reflectors.applyFromRight(x, from);
    }
}
