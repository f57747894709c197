package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * Turns the sums of a band into entries of C = alpha A B + beta C.
 *
 * <p>With P = A Re(B) and Q = A Im(B), a complex product is P + i Q. Each part of it is that part of P plus or minus the
 * other part of Q, so alpha and both conjugations come down to one factor for each.
 */
final class DoubleMerge {

    static final Kernel KERNEL = new Kernel("DoubleMerge", 60, _ -> List.of(drill()));

    /** The distance between the columns of {@link #sums}. */
    static final int STRIDE = Band.TILE_VECTORS * LANES;

    /** So many real columns of sums stay in L1 beside the band of A. */
    static final int COLS = 24;

    final double[] sums = new double[COLS * STRIDE];

    /** A vector of factors for P, and one for Q with its parts swapped. */
    final double[] factors = new double[2 * LANES];

    /** With 0, C is not read, so NaN in it does not spread. */
    double beta;

    int parts;

    void set(double alpha, double newBeta, View a, View b) {
        double ofA = a.isConjugated() ? -1 : 1, ofB = b.isConjugated() ? -1 : 1;
        if (factors[0] != alpha || factors[1] != alpha * ofA || factors[LANES + 1] != alpha * ofB) {
            for (int lane = 0; lane < LANES; lane += 2) {
                factors[lane] = alpha;
                factors[lane + 1] = alpha * ofA;
                factors[LANES + lane] = -alpha * ofA * ofB;
                factors[LANES + lane + 1] = alpha * ofB;
            }
        }
        beta = newBeta;
        parts = a.parts();
    }

    /** Whether the sums are the entries already, so that a tile may store them itself. */
    boolean isPlain() {
        return parts == 1 && factors[0] == 1 && beta == 0;
    }

    /** @param height the numbers in a column, at least a vector */
    void run(Gate gate, double[] c, int at, int step, int height, int cols) {
        if (gate.enterUncounted(KERNEL, (long) height * cols)) {
            Vectors.run(this, c, at, step, height, cols);
            gate.leave();
        } else {
            twin(c, at, step, height, cols);
        }
    }

    void twin(double[] c, int at, int step, int height, int cols) {
        for (int j = 0, from = 0; j < cols; j++, from += parts * STRIDE, at += step) {
            for (int i = 0; i < height; i++) {
                c[at + i] = entry(sums[from + i], parts == 1 ? 0 : sums[from + STRIDE + (i ^ 1)], i & 1, c[at + i]);
            }
        }
    }

    /** One part of an entry of C, from that part of P, the other part of Q, and its old value. */
    double entry(double p, double q, int part, double old) {
        double term = parts == 1 ? p * factors[0] : fma(q, factors[LANES + part], p * factors[part]);
        return beta == 0 ? term : fma(old, beta, term);
    }

    static final class Vectors {
        private Vectors() {}

        /** The last vector overlaps the others, so a whole column is read before any of it is written. */
        static void run(DoubleMerge merge, double[] c, int at, int step, int height, int cols) {
            double[] sums = merge.sums;
            int last = height - LANES,
                    i1 = Math.min(LANES, last),
                    i2 = Math.min(2 * LANES, last),
                    next = merge.parts * STRIDE;
            boolean complex = merge.parts == 2, adds = merge.beta != 0;
            DoubleVector p = fromArray(SPECIES, merge.factors, 0), q = fromArray(SPECIES, merge.factors, LANES);
            DoubleVector beta = broadcast(SPECIES, merge.beta);
            for (int from = 0, end = cols * next; from != end; from += next, at += step) {
                DoubleVector r0 = fromArray(SPECIES, sums, from).mul(p),
                        r1 = fromArray(SPECIES, sums, from + i1).mul(p);
                DoubleVector r3 = fromArray(SPECIES, sums, from + last).mul(p);
                DoubleVector r2 =
                        MANY_REGISTERS ? fromArray(SPECIES, sums, from + i2).mul(p) : p;
                if (complex) {
                    int other = from + STRIDE;
                    r0 = fromArray(SPECIES, sums, other).rearrange(SWAP_PARTS).fma(q, r0);
                    r1 = fromArray(SPECIES, sums, other + i1)
                            .rearrange(SWAP_PARTS)
                            .fma(q, r1);
                    r2 = MANY_REGISTERS
                            ? fromArray(SPECIES, sums, other + i2)
                                    .rearrange(SWAP_PARTS)
                                    .fma(q, r2)
                            : p;
                    r3 = fromArray(SPECIES, sums, other + last)
                            .rearrange(SWAP_PARTS)
                            .fma(q, r3);
                }
                if (adds) {
                    r0 = fromArray(SPECIES, c, at).fma(beta, r0);
                    r1 = fromArray(SPECIES, c, at + i1).fma(beta, r1);
                    r2 = MANY_REGISTERS ? fromArray(SPECIES, c, at + i2).fma(beta, r2) : p;
                    r3 = fromArray(SPECIES, c, at + last).fma(beta, r3);
                }
                r0.intoArray(c, at);
                r1.intoArray(c, at + i1);
                if (MANY_REGISTERS) {
                    r2.intoArray(c, at + i2);
                }
                r3.intoArray(c, at + last);
            }
        }
    }

    private static Runnable drill() {
        DoubleMerge merge = new DoubleMerge();
        double[] zeros = new double[STRIDE];
        return () -> {
            for (int call = 0; call < 12; call++) {
                merge.parts = 1 + call % 2;
                merge.beta = call / 2 % 2;
                Vectors.run(merge, zeros, 0, 0, (1 + call % Band.TILE_VECTORS) * LANES, 1 + call);
            }
        };
    }
}
