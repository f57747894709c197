package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.ODD_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Dense;
import jdk.incubator.vector.DoubleVector;

/** out = A' x for padded real columns, each entry one {@link Dot#chain}. Four columns share each load of x. */
public final class ColumnDots {

    public static final Kernel KERNEL = new Kernel(
            "ColumnDots",
            50,
            (call, _) -> Vectors.run(Kernel.ZEROS, 0, 0, call % 5 * LANES, call, Kernel.ZEROS, 0, Kernel.ZEROS));

    private ColumnDots() {}

    /**
     * Takes the columns of A from {@code from} up to {@code to}, without their first {@code skip} numbers.
     *
     * @param out gets the results from its start, and has room for a vector more
     */
    public static void of(Gate gate, Dense a, int skip, int from, int to, double[] x, int xAt, double[] out) {
        of(gate, a, skip, a.length(), from, to, x, xAt, out);
    }

    /** Computes the dot products over the numbers from {@code skip} up to {@code end} of each column. */
    public static void of(Gate gate, Dense a, int skip, int end, int from, int to, double[] x, int xAt, double[] out) {
        int length = end - skip;
        if (length > 2 * Dot.LONGEST_CHAIN) {
            for (int j = from; j < to; j++) {
                out[j - from] = Dot.of(gate, a.data, a.at(j) + skip, x, xAt, length);
            }
        } else if (gate.enter(KERNEL, 2L * length * (to - from))) {
            Vectors.run(a.data, a.at(from) + skip, a.stride(), length, to - from, x, xAt, out);
            gate.leave();
        } else {
            for (int j = from; j < to; j++) {
                out[j - from] = Dot.chain(a.data, a.at(j) + skip, x, xAt, length);
            }
        }
    }

    private static final class Vectors {

        /** The last column stands in for missing ones. */
        static void run(double[] a, int at, int stride, int length, int count, double[] x, int xAt, double[] out) {
            int last = at + (count - 1) * stride, step = Kernel.opaque(LANES);
            for (int j = 0; j < count; j += 4, at += 4 * stride) {
                int at1 = Math.min(at + stride, last),
                        at2 = Math.min(at1 + stride, last),
                        at3 = Math.min(at2 + stride, last);
                DoubleVector s0 = DoubleVector.zero(SPECIES), s1 = s0, s2 = s0, s3 = s0;
                for (int i = 0; i != length; i += step) {
                    DoubleVector v = fromArray(SPECIES, x, xAt + i);
                    s0 = fromArray(SPECIES, a, at + i).fma(v, s0);
                    s1 = fromArray(SPECIES, a, at1 + i).fma(v, s1);
                    s2 = fromArray(SPECIES, a, at2 + i).fma(v, s2);
                    s3 = fromArray(SPECIES, a, at3 + i).fma(v, s3);
                }
                // Each step adds neighbouring lanes and packs two vectors into one, in the order of the twin.
                s0 = s0.blend(s1, ODD_LANES).add(s1.blend(s0, ODD_LANES).rearrange(SWAP_PARTS));
                s2 = s2.blend(s3, ODD_LANES).add(s3.blend(s2, ODD_LANES).rearrange(SWAP_PARTS));
                if (LANES == 2) {
                    s2.intoArray(out, j + 2);
                } else {
                    s0 = s0.blend(s2, ODD_PAIRS).add(s2.blend(s0, ODD_PAIRS).rearrange(SWAP_PAIRS));
                }
                (LANES > 4 ? s0.add(s0.rearrange(SWAP_FOURS)) : s0).intoArray(out, j);
            }
        }
    }
}
