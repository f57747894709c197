package dev.starq.kernels.qr;

import dev.starq.kernels.Workspace;
import dev.starq.kernels.pack.Dense;

/** Householder QR without pivoting, in blocks, so that matrix products do nearly all of the work. */
public final class Qr {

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
            // A column takes the reflections of its block together when its turn comes, and so is written only once.
            reflectors.append(a, first);
            for (int j = first + 1; j < end; j++) {
                reflectors.applyLastBlock(a, j, j + 1);
                reflectors.append(a, j);
            }
            reflectors.applyLastBlock(a, end, a.cols());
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

    /** Computes Z = Q Z, for the columns of Z from one on. */
    void applyTo(Dense z, int from) {
        reflectors.applyTo(z, from);
    }

    /** Computes Z = Q Z for an upper triangular Z, in about half the time. */
    void applyToUpper(Dense z) {
        reflectors.applyTo(z, 0, true);
    }

    /** Computes X = X Q, for the square Q and as many columns of X from one on. */
    public void applyFromRight(Dense x, int from) {
        reflectors.applyFromRight(x, from);
    }
}
