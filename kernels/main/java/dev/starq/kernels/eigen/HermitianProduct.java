package dev.starq.kernels.eigen;

import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.ODD_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static dev.starq.kernels.pack.Dense.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.dense.Dot;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Dense;
import jdk.incubator.vector.DoubleVector;

/**
 * The product of the trailing part of a Hermitian G with a vector, in one pass over its lower triangle. Each column serves
 * twice: times its entry of x it is added to y, and its dot product with x stands for the row beside it.
 */
final class HermitianProduct {

    private static final Dense DRILLED = new Dense(1).reset(3 * PAD - 1, 3 * PAD - 1);
    static final Kernel KERNEL = new Kernel(
            "HermitianProduct",
            60,
            (call, _) -> Vectors.run(DRILLED, 4 * (2 + call % 4), Kernel.ZEROS, 0, 0, Kernel.ZEROS, 0, Kernel.ZEROS));

    private final Gate gate;

    /** This holds the dot product of each column, and then those products as entries of y. */
    private double[] dots = new double[0];

    HermitianProduct(Gate gate) {
        this.gate = gate;
    }

    /** From a column on, clears what lies above the diagonal within its vector. The product reads whole vectors. */
    static void prepare(Dense g, int first) {
        for (int j = first; j < g.cols(); j++) {
            int diagonal = g.at(j, j);
            for (int at = g.at(j) + (j * g.parts & -PAD); at < diagonal; at++) {
                g.data[at] = 0;
            }
            if (g.parts == 2) {
                g.data[diagonal + 1] = 0;
            }
        }
    }

    /**
     * Sets the rows of y from {@code first} on. Those above them in the same vector hold anything afterwards.
     *
     * @param vectors has x in column {@code x}, with zeros above that row, and if complex i x in the next
     * @param y where a column of zeros starts
     */
    void multiply(Dense g, int first, Dense vectors, int x, double[] out, int y) {
        dots = dots.length < g.length() + PAD ? new double[g.length() + PAD] : dots;
        if (g.parts == 2) {
            // G x = G Re(x) + i G Im(x).
            int skip = 2 * first & -PAD;
            add(g, first, vectors, x, 1, out, y);
            System.arraycopy(out, y + skip, dots, 0, g.length() - skip);
            Dense.timesI(dots, 0, out, y + skip, g.length() - skip);
        }
        add(g, first, vectors, x, 0, out, y);
    }

    /**
     * Adds the product with the real parts of x, or with the imaginary ones. For a column g, the row's product g' x has the
     * real part g . x and the imaginary part -g . (i x).
     */
    private void add(Dense g, int first, Dense vectors, int x, int part, double[] out, int y) {
        int size = g.cols(), parts = g.parts, start = first & -4, factors = vectors.at(x) + part;
        if (gate.enter(KERNEL, 2L * parts * (size - start) * (size - start))) {
            Vectors.run(g, start, vectors.data, factors, vectors.at(x + part), out, y, dots);
            gate.leave();
        } else {
            twin(g, start, vectors.data, factors, vectors.at(x + part), out, y, dots);
        }
        // The diagonal has been taken both ways.
        double sign = 1 - 2 * part;
        for (int j = first, diagonal = g.at(j, j), step = g.stride() + parts; j < size; j++, diagonal += step) {
            out[y + j * parts] += sign * dots[j] - g.data[diagonal] * vectors.data[factors + j * parts];
        }
    }

    static void twin(Dense g, int start, double[] x, int factors, int v, double[] out, int y, double[] dots) {
        for (int j = start; j < g.cols(); j++) {
            int skip = j * g.parts & -PAD, at = g.at(j);
            double factor = x[factors + j * g.parts];
            for (int i = skip; i < g.length(); i++) {
                out[y + i] = fma(g.data[at + i], factor, out[y + i]);
            }
            dots[j] = Dot.chain(g.data, at + skip, x, v + skip, g.length() - skip);
        }
    }

    static final class Vectors {
        private Vectors() {}

        /** Takes four columns at a time. The last one stands in for missing ones, whose factors are the padding's zeros. */
        static void run(Dense g, int start, double[] x, int factors, int v, double[] out, int y, double[] dots) {
            double[] a = g.data;
            int stride = g.stride(),
                    parts = g.parts,
                    length = g.length(),
                    last = g.at(g.cols() - 1),
                    step = Kernel.opaque(LANES);
            for (int j = start, at = g.at(start); at <= last; j += 4, at += 4 * stride) {
                int at1 = Math.min(at + stride, last),
                        at2 = Math.min(at1 + stride, last),
                        at3 = Math.min(at2 + stride, last);
                int k = factors + j * parts;
                DoubleVector x0 = broadcast(SPECIES, x[k]), x1 = broadcast(SPECIES, x[k + parts]);
                DoubleVector x2 = broadcast(SPECIES, x[k + 2 * parts]), x3 = broadcast(SPECIES, x[k + 3 * parts]);
                DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
                for (int i = j * parts & -PAD; i != length; i += step) {
                    DoubleVector a0 = fromArray(SPECIES, a, at + i), a1 = fromArray(SPECIES, a, at1 + i);
                    DoubleVector a2 = fromArray(SPECIES, a, at2 + i), a3 = fromArray(SPECIES, a, at3 + i);
                    DoubleVector other = fromArray(SPECIES, x, v + i), sum = fromArray(SPECIES, out, y + i);
                    s0 = a0.fma(other, s0);
                    s1 = a1.fma(other, s1);
                    s2 = a2.fma(other, s2);
                    s3 = a3.fma(other, s3);
                    a3.fma(x3, a2.fma(x2, a1.fma(x1, a0.fma(x0, sum)))).intoArray(out, y + i);
                }
                // Each step adds neighbouring lanes and packs two vectors into one, in the order of the twin.
                s0 = s0.blend(s1, ODD_LANES).add(s1.blend(s0, ODD_LANES).rearrange(SWAP_PARTS));
                s2 = s2.blend(s3, ODD_LANES).add(s3.blend(s2, ODD_LANES).rearrange(SWAP_PARTS));
                if (LANES == 2) {
                    s2.intoArray(dots, j + 2);
                } else {
                    s0 = s0.blend(s2, ODD_PAIRS).add(s2.blend(s0, ODD_PAIRS).rearrange(SWAP_PAIRS));
                }
                (LANES > 4 ? s0.add(s0.rearrange(SWAP_FOURS)) : s0).intoArray(dots, j);
            }
        }
    }
}
