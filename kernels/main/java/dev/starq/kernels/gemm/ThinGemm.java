package dev.starq.kernels.gemm;

import dev.starq.kernels.Batch;
import dev.starq.kernels.copy.Transfer;
import dev.starq.kernels.simd.Columns;
import dev.starq.kernels.simd.Simd;
import java.util.Arrays;

/**
 * Products in which B is one column or A has very few. A tile would be nearly empty, and its set-up would cost more than
 * its arithmetic. Here many slices come at a time into arrays in L1, and each column of C is one call of a kernel. The sums
 * are in double precision.
 */
final class ThinGemm implements Multiplier {

    /** A piece of A of so many numbers stays in L1. */
    private static final int PIECE = 2048;

    /** Up to this inner size, a tile spends more on loading and storing C than on multiplying. */
    private static final int SHALLOW = 2;

    private final Simd simd;
    private final Transfer transfer = new Transfer();
    private double[] matrices = new double[0];
    private double[] factors = new double[0];
    private double[] results = new double[0];
    /** Two padded vectors: for a complex product, one for each part. */
    private double[] spare = new double[0];

    ThinGemm(Simd simd) {
        this.simd = simd;
    }

    static boolean suits(Batch a, Batch c) {
        return c.cols() == 1 || a.cols() <= SHALLOW;
    }

    /** Whether each entry of C is best a dot product, because the rows of A run through memory. */
    static boolean takesRows(Batch a, Batch c) {
        return c.cols() == 1
                && (a.rows() == 1 || (a.first().rowStride() != 1 && a.first().colStride() == 1));
    }

    @Override
    public void multiply(Batch a, Batch b, Batch c) {
        boolean byRows = takesRows(a, c);
        // Lines are the columns of A, or its rows.
        Batch lines = byRows ? a.transpose() : a;
        int parts = c.element().parts(), length = (int) lines.rows() * parts, total = (int) lines.cols();
        int bSize = (int) (b.rows() * b.cols()) * parts, cSize = (int) (c.rows() * c.cols()) * parts;
        int step = Math.min(total, Math.max(SHALLOW, PIECE / length));
        int group = step < total
                ? 1
                : Math.clamp(PIECE / Math.max(length * total, cSize), 1, (int) Math.min(PIECE, c.count()));
        matrices = atLeast(matrices, group * length * step + Simd.PAD);
        factors = atLeast(factors, group * bSize);
        results = atLeast(results, group * cSize);
        spare = atLeast(spare, 2 * Simd.padded(length));
        for (long slice = 0; slice < c.count(); slice += group) {
            int count = (int) Math.min(group, c.count() - slice);
            transfer.read(b, slice, count, factors);
            for (int first = 0; first < total; first += step) {
                int some = Math.min(step, total - first);
                transfer.read(some == total ? lines : lines.columns(first, some), slice, count, matrices);
                for (int s = 0; s < count; s++) {
                    if (byRows) {
                        dots(s * length * some, length, some, s * bSize, s * cSize + first * parts, parts, first == 0);
                        continue;
                    }
                    Columns piece = new Columns(matrices, s * length * some, length, Simd.padded(length), some);
                    for (int j = 0; j < c.cols(); j++) {
                        addPiece(piece, s * bSize + (j * total + first) * parts, parts, first == 0);
                        if (first + some == total) {
                            finishColumn(length, parts, s * cSize + j * length);
                        }
                    }
                }
            }
            transfer.write(results, c, slice, count);
        }
    }

    /** The vectors run past each column of the piece; what they add there is never stored. */
    private void addPiece(Columns piece, int factor, int parts, boolean fresh) {
        if (fresh) {
            Arrays.fill(spare, 0, parts * piece.length, 0);
        }
        for (int part = 0; part < parts; part++) {
            simd.combine(piece, factors, factor + part, parts, spare, part * piece.length);
        }
    }

    /** A x is A Re(x) + i A Im(x). */
    private void finishColumn(int length, int parts, int to) {
        if (parts == 1) {
            System.arraycopy(spare, 0, results, to, length);
            return;
        }
        for (int i = 0, second = Simd.padded(length); i < length; i += 2) {
            results[to + i] = spare[i] - spare[second + i + 1];
            results[to + i + 1] = spare[i + 1] + spare[second + i];
        }
    }

    /** As real vectors, the parts of a complex x' y are the dot products of x with conj(y) and with i conj(y). */
    private void dots(int at, int length, int count, int factor, int to, int parts, boolean fresh) {
        for (int i = 0; parts == 2 && fresh && i < length; i += 2) {
            spare[i] = factors[factor + i];
            spare[i + 1] = -factors[factor + i + 1];
            spare[length + i] = factors[factor + i + 1];
            spare[length + i + 1] = factors[factor + i];
        }
        for (int j = 0; j < count; j++, at += length) {
            for (int part = 0; part < parts; part++) {
                results[to++] = parts == 1 ? dot(at, factors, factor, length) : dot(at, spare, part * length, length);
            }
        }
    }

    private double dot(int at, double[] y, int yAt, int length) {
        int whole = length & -Simd.PAD;
        double sum = whole == 0 ? 0 : simd.dot(matrices, at, y, yAt, whole);
        for (int i = whole; i < length; i++) {
            sum += matrices[at + i] * y[yAt + i];
        }
        return sum;
    }

    private static double[] atLeast(double[] array, int length) {
        return array.length < length ? new double[length] : array;
    }
}
