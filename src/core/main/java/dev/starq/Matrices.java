package dev.starq;

import static dev.starq.kernels.Workers.ALONE;

import dev.starq.kernels.qr.FacewiseQr;
import java.lang.foreign.MemorySegment;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.Random;

/** The matrices of transforms: double precision, on the heap, so that a transform belongs to no arena. */
final class Matrices {

    private Matrices() {}

    static Tensor copy(Tensor m) {
        return Compute.copy(m, like(m, m.rows(), m.columns()), ALONE);
    }

    static Tensor adjoint(Tensor m) {
        return Compute.adjoint(m, like(m, /* rows= */ m.columns(), /* columns= */ m.rows()), ALONE);
    }

    /** Returns the Q of a Gaussian matrix that is drawn column by column, so that a smaller p gives the leading columns. */
    static Tensor random(int length, int p, long seed) {
        // Random's sequence is specified, so a seed means the same on every JDK.
        Random random = new Random(seed);
        double[] entries = new double[Math.multiplyExact(length, p)];
        for (int i = 0; i < entries.length; i++) {
            entries[i] = random.nextGaussian();
        }
        return orthonormalise(Tensor.wrap(MemorySegment.ofArray(entries), ElementType.FLOAT64, length, p, 1));
    }

    /** Returns the Haar basis: the mean, then differences between the halves of ever shorter intervals. Odd ones split unevenly. */
    static Tensor haar(int length, int p) {
        Tensor q = Scratch.onHeap(ElementType.FLOAT64, length, p, 1);
        fill(q, 0, 0, length, 1 / Math.sqrt(length));
        Queue<int[]> intervals = new ArrayDeque<>();
        intervals.add(new int[] {0, length});
        for (int k = 1; k < p; ) {
            int[] interval = intervals.remove();
            int from = interval[0], to = interval[1], middle = (from + to + 1) >>> 1;
            if (to - from > 1) {
                double left = middle - from, right = to - middle;
                fill(q, k, from, middle, Math.sqrt(right / (left * (left + right))));
                fill(q, k++, middle, to, -Math.sqrt(left / (right * (left + right))));
                intervals.add(new int[] {from, middle});
                intervals.add(new int[] {middle, to});
            }
        }
        return q;
    }

    /** Returns the largest entry of Q' Q - I in magnitude. */
    static double orthonormalityDefect(Tensor q) {
        Tensor gram = Compute.multiply(q.batch().adjoint(), q.batch(), like(q, q.columns(), q.columns()), ALONE);
        double[] entries = gram.toDoubleArray();
        int parts = q.type().element.parts();
        for (int k = 0; k < q.columns(); k++) {
            entries[k * (q.columns() + 1) * parts] -= 1;
        }
        double defect = 0;
        for (double entry : entries) {
            defect = Math.max(defect, Math.abs(entry));
        }
        return defect;
    }

    static Tensor orthonormalise(Tensor m) {
        Tensor q = like(m, m.rows(), m.columns());
        FacewiseQr.decompose(
                m.batch(), q.batch(), like(m, m.columns(), m.columns()).batch(), ALONE);
        return q;
    }

    /** Returns one tube for each part of each entry, with a 1 there. */
    static Tensor unitTubes(ElementType type, int length) {
        int parts = type.element.parts();
        Tensor units = Scratch.onHeap(type, length * parts, 1, length);
        for (int k = 0; k < length; k++) {
            units.set(k * parts, 0, k, 1);
            if (parts == 2) {
                units.set(2 * k + 1, 0, k, 0, 1);
            }
        }
        return units;
    }

    static Tensor like(Tensor m, int rows, int columns) {
        return Scratch.onHeap(ElementType.FLOAT64.complexIf(m.type().isComplex()), rows, columns, 1);
    }

    private static void fill(Tensor q, int column, int from, int to, double value) {
        for (int t = from; t < to; t++) {
            q.set(t, column, 0, value);
        }
    }
}
