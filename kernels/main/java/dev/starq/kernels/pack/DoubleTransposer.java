package dev.starq.kernels.pack;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ODD_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.ODD_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * Transposes native memory in registers. A square block is loaded as one vector from each line; the lines then trade single
 * lanes, pairs and fours, each by one shuffle and three blends. Complex entries skip the first trade.
 */
public final class DoubleTransposer {

    /** The entries that a block takes from each line. A vector of 16 lanes holds two lines. */
    public static final int SIDE = Math.min(LANES, 8);

    static final Kernel KERNEL = new Kernel("DoubleTransposer", 150, (call, memory) -> Vectors.drill(call, memory));

    private DoubleTransposer() {}

    public static final class Vectors {

        private static final double[] DRILLED = new double[8 * LANES + 16];

        private static final VectorMask<Double> SECOND_LINE = VectorMask.fromLong(SPECIES, 0xFF00);

        private static final Pile DRILLED_PILE = new Pile();

        private Vectors() {}

        /**
         * In each matrix of a pile, entry i of line j of the source becomes entry j of line i of the target. The last blocks overlap those before them.
         *
         * @param into native memory, or with 16 registers also an array
         * @param step the numbers between the lines of the source, which is positive
         * @param lines enough to fill a vector of the target
         * @param length the entries in a line of the source, at least {@link #SIDE}
         */
        public static void run(
                Object memory,
                long from,
                long step,
                Object into,
                long to,
                long toStep,
                int lines,
                int length,
                int parts,
                Pile pile) {
            // Complex entries make two blocks of half the side, one in the even vectors and one in the odd ones.
            boolean real = parts == 1;
            // Neither may be null, since C2 checks both before the loop.
            boolean inArray = !MANY_REGISTERS && into instanceof double[];
            double[] array = inArray ? (double[]) into : DRILLED;
            MemorySegment source = asNative(memory), target = inArray ? source : asNative(into);
            int group = real ? LANES : LANES / 2;
            long in = Double.BYTES * step, out = Double.BYTES * toStep, far = group / 2 * in - BYTES / 2;
            long inOdd = real ? in : (long) Double.BYTES * SIDE, inPair = real ? 2 * in : in;
            long outOdd = real ? out : SIDE / 2 * out, outPair = real ? 2 * out : out;
            long entry = real ? Double.BYTES : 2 * Double.BYTES,
                    corner = Double.BYTES * from,
                    toCorner = Double.BYTES * to;
            long p = corner, q = toCorner;
            for (int i = 0, j = 0, matrix = 1; matrix <= pile.count; ) {
                DoubleVector t, v0 = fromMemorySegment(SPECIES, source, p, ORDER);
                DoubleVector v1 = fromMemorySegment(SPECIES, source, p + inOdd, ORDER);
                DoubleVector v2 = LANES > 2 ? fromMemorySegment(SPECIES, source, p + inPair, ORDER) : v0;
                DoubleVector v3 = LANES > 2 ? fromMemorySegment(SPECIES, source, p + inPair + inOdd, ORDER) : v0;
                DoubleVector v4 = LANES > 4 ? fromMemorySegment(SPECIES, source, p + 2 * inPair, ORDER) : v0;
                DoubleVector v5 = LANES > 4 ? fromMemorySegment(SPECIES, source, p + 2 * inPair + inOdd, ORDER) : v0;
                DoubleVector v6 = LANES > 4 ? fromMemorySegment(SPECIES, source, p + 3 * inPair, ORDER) : v0;
                DoubleVector v7 = LANES > 4 ? fromMemorySegment(SPECIES, source, p + 3 * inPair + inOdd, ORDER) : v0;
                if (LANES > 8) {
                    long s = p + far;
                    v0 = v0.blend(fromMemorySegment(SPECIES, source, s, ORDER), SECOND_LINE);
                    v1 = v1.blend(fromMemorySegment(SPECIES, source, s + inOdd, ORDER), SECOND_LINE);
                    v2 = v2.blend(fromMemorySegment(SPECIES, source, s + inPair, ORDER), SECOND_LINE);
                    v3 = v3.blend(fromMemorySegment(SPECIES, source, s + inPair + inOdd, ORDER), SECOND_LINE);
                    v4 = v4.blend(fromMemorySegment(SPECIES, source, s + 2 * inPair, ORDER), SECOND_LINE);
                    v5 = v5.blend(fromMemorySegment(SPECIES, source, s + 2 * inPair + inOdd, ORDER), SECOND_LINE);
                    v6 = v6.blend(fromMemorySegment(SPECIES, source, s + 3 * inPair, ORDER), SECOND_LINE);
                    v7 = v7.blend(fromMemorySegment(SPECIES, source, s + 3 * inPair + inOdd, ORDER), SECOND_LINE);
                }
                // A narrow vector computes trades that it does not store, and C2 drops them.
                if (real) {
                    t = v1.blend(v0, ODD_LANES).rearrange(SWAP_PARTS);
                    v0 = v0.blend(t, ODD_LANES);
                    v1 = t.blend(v1, ODD_LANES);
                    t = v3.blend(v2, ODD_LANES).rearrange(SWAP_PARTS);
                    v2 = v2.blend(t, ODD_LANES);
                    v3 = t.blend(v3, ODD_LANES);
                    t = v5.blend(v4, ODD_LANES).rearrange(SWAP_PARTS);
                    v4 = v4.blend(t, ODD_LANES);
                    v5 = t.blend(v5, ODD_LANES);
                    t = v7.blend(v6, ODD_LANES).rearrange(SWAP_PARTS);
                    v6 = v6.blend(t, ODD_LANES);
                    v7 = t.blend(v7, ODD_LANES);
                }
                if (LANES > 2) {
                    t = v2.blend(v0, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v0 = v0.blend(t, ODD_PAIRS);
                    v2 = t.blend(v2, ODD_PAIRS);
                    t = v3.blend(v1, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v1 = v1.blend(t, ODD_PAIRS);
                    v3 = t.blend(v3, ODD_PAIRS);
                    t = v6.blend(v4, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v4 = v4.blend(t, ODD_PAIRS);
                    v6 = t.blend(v6, ODD_PAIRS);
                    t = v7.blend(v5, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v5 = v5.blend(t, ODD_PAIRS);
                    v7 = t.blend(v7, ODD_PAIRS);
                }
                if (LANES > 4) {
                    t = v4.blend(v0, ODD_FOURS).rearrange(SWAP_FOURS);
                    v0 = v0.blend(t, ODD_FOURS);
                    v4 = t.blend(v4, ODD_FOURS);
                    t = v5.blend(v1, ODD_FOURS).rearrange(SWAP_FOURS);
                    v1 = v1.blend(t, ODD_FOURS);
                    v5 = t.blend(v5, ODD_FOURS);
                    t = v6.blend(v2, ODD_FOURS).rearrange(SWAP_FOURS);
                    v2 = v2.blend(t, ODD_FOURS);
                    v6 = t.blend(v6, ODD_FOURS);
                    t = v7.blend(v3, ODD_FOURS).rearrange(SWAP_FOURS);
                    v3 = v3.blend(t, ODD_FOURS);
                    v7 = t.blend(v7, ODD_FOURS);
                }
                if (inArray) {
                    int at = (int) (q / Double.BYTES),
                            odd = (int) (outOdd / Double.BYTES),
                            pair = (int) (outPair / Double.BYTES);
                    v0.intoArray(array, at);
                    v1.intoArray(array, at + odd);
                    if (LANES > 2) {
                        v2.intoArray(array, at + pair);
                        v3.intoArray(array, at + pair + odd);
                    }
                    if (LANES > 4) {
                        v4.intoArray(array, at + 2 * pair);
                        v5.intoArray(array, at + 2 * pair + odd);
                        v6.intoArray(array, at + 3 * pair);
                        v7.intoArray(array, at + 3 * pair + odd);
                    }
                } else {
                    if (LANES > 4) {
                        v4.intoMemorySegment(target, q + 2 * outPair, ORDER);
                        v5.intoMemorySegment(target, q + 2 * outPair + outOdd, ORDER);
                        v6.intoMemorySegment(target, q + 3 * outPair, ORDER);
                        v7.intoMemorySegment(target, q + 3 * outPair + outOdd, ORDER);
                    }
                    if (LANES > 2) {
                        v2.intoMemorySegment(target, q + outPair, ORDER);
                        v3.intoMemorySegment(target, q + outPair + outOdd, ORDER);
                    }
                    v0.intoMemorySegment(target, q, ORDER);
                    v1.intoMemorySegment(target, q + outOdd, ORDER);
                }

                int ahead = Math.min(SIDE, length - SIDE - i);
                if (ahead > 0) {
                    i += ahead;
                    p += ahead * entry;
                    q += ahead * out;
                } else {
                    if (j < lines - group) {
                        j = Math.min(j + group, lines - group);
                    } else {
                        j = 0;
                        corner = ++matrix == pile.count
                                ? Double.BYTES * (from + pile.last)
                                : corner + Double.BYTES * pile.step;
                        toCorner += Double.BYTES * pile.toStep;
                    }
                    i = 0;
                    p = corner + j * in;
                    q = toCorner + j * entry;
                }
            }
        }

        public static void drill(int call, MemorySegment memory) {
            Object into = MANY_REGISTERS || call % 4 < 2 ? memory : DRILLED;
            run(
                    memory,
                    0,
                    LANES,
                    into,
                    0,
                    1,
                    LANES + call % 3,
                    SIDE + call % 5,
                    1 + call % 2,
                    DRILLED_PILE.of(1 + call / 6, 0, 0, 0));
        }
    }
}
