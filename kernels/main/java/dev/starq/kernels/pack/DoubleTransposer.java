package dev.starq.kernels.pack;

import static dev.starq.kernels.jit.DoubleLanes.ODD_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.ODD_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_FOURS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PAIRS;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * Transposes in registers. A square block is loaded as one vector from each line; the lines then trade single lanes, pairs
 * and fours, each by one shuffle and three blends.
 */
final class DoubleTransposer {

    /** The build derives a copy of this class in which this is true, and the source is native memory. */
    private static final boolean DIRECT = false;

    /** The numbers along a side of a block. A vector of 16 lanes holds two blocks. */
    static final int SIDE = Math.min(LANES, 8);

    static final Kernel KERNEL = new Kernel("DoubleTransposer", 150, arena -> List.of(drill(arena)));

    private DoubleTransposer() {}

    static final class Vectors {
        private static final VectorMask<Double> FIRST_BLOCK = VectorMask.fromLong(SPECIES, 0x00FF);
        private static final VectorMask<Double> SECOND_BLOCK = VectorMask.fromLong(SPECIES, 0xFF00);

        private Vectors() {}

        /**
         * Entry i of line j of the source becomes entry j of line i of the target, for {@link #SIDE} numbers in each line of the target. The
         * last block overlaps the one before it. With 16 lanes, the target must have room for a block's side after its end.
         *
         * @param length the numbers in a line of the source, at least a vector
         */
        static void run(Object source, long from, long step, double[] to, int at, int toStep, int length) {
            MemorySegment segment = DIRECT ? (MemorySegment) source : null;
            double[] array = DIRECT ? null : (double[]) source;
            long in = (DIRECT ? Double.BYTES : 1) * step;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            for (int i = 0, last = length - LANES; ; i = Math.min(i + LANES, last)) {
                long p = (DIRECT ? Double.BYTES : 1) * (from + i);
                DoubleVector v0, v1, v2 = zero, v3 = zero, v4 = zero, v5 = zero, v6 = zero, v7 = zero, t;
                v0 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                p += in;
                v1 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                t = v1.blend(v0, ODD_LANES).rearrange(SWAP_PARTS);
                v0 = v0.blend(t, ODD_LANES);
                v1 = t.blend(v1, ODD_LANES);
                if (LANES > 2) {
                    p += in;
                    v2 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                    p += in;
                    v3 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                    t = v3.blend(v2, ODD_LANES).rearrange(SWAP_PARTS);
                    v2 = v2.blend(t, ODD_LANES);
                    v3 = t.blend(v3, ODD_LANES);
                    t = v2.blend(v0, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v0 = v0.blend(t, ODD_PAIRS);
                    v2 = t.blend(v2, ODD_PAIRS);
                    t = v3.blend(v1, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v1 = v1.blend(t, ODD_PAIRS);
                    v3 = t.blend(v3, ODD_PAIRS);
                }
                if (LANES > 4) {
                    p += in;
                    v4 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                    p += in;
                    v5 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                    p += in;
                    v6 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                    p += in;
                    v7 = DIRECT ? fromMemorySegment(SPECIES, segment, p, ORDER) : fromArray(SPECIES, array, (int) p);
                    t = v5.blend(v4, ODD_LANES).rearrange(SWAP_PARTS);
                    v4 = v4.blend(t, ODD_LANES);
                    v5 = t.blend(v5, ODD_LANES);
                    t = v7.blend(v6, ODD_LANES).rearrange(SWAP_PARTS);
                    v6 = v6.blend(t, ODD_LANES);
                    v7 = t.blend(v7, ODD_LANES);
                    t = v6.blend(v4, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v4 = v4.blend(t, ODD_PAIRS);
                    v6 = t.blend(v6, ODD_PAIRS);
                    t = v7.blend(v5, ODD_PAIRS).rearrange(SWAP_PAIRS);
                    v5 = v5.blend(t, ODD_PAIRS);
                    v7 = t.blend(v7, ODD_PAIRS);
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
                int q = at + i * toStep;
                if (LANES == SIDE) {
                    v0.intoArray(to, q);
                    v1.intoArray(to, q += toStep);
                    if (LANES > 2) {
                        v2.intoArray(to, q += toStep);
                        v3.intoArray(to, q += toStep);
                    }
                    if (LANES > 4) {
                        v4.intoArray(to, q += toStep);
                        v5.intoArray(to, q += toStep);
                        v6.intoArray(to, q += toStep);
                        v7.intoArray(to, q + toStep);
                    }
                } else {
                    // Each vector holds a line of both blocks.
                    int second = SIDE * (toStep - 1);
                    v0.intoArray(to, q, FIRST_BLOCK);
                    v0.intoArray(to, q + second, SECOND_BLOCK);
                    v1.intoArray(to, q += toStep, FIRST_BLOCK);
                    v1.intoArray(to, q + second, SECOND_BLOCK);
                    v2.intoArray(to, q += toStep, FIRST_BLOCK);
                    v2.intoArray(to, q + second, SECOND_BLOCK);
                    v3.intoArray(to, q += toStep, FIRST_BLOCK);
                    v3.intoArray(to, q + second, SECOND_BLOCK);
                    v4.intoArray(to, q += toStep, FIRST_BLOCK);
                    v4.intoArray(to, q + second, SECOND_BLOCK);
                    v5.intoArray(to, q += toStep, FIRST_BLOCK);
                    v5.intoArray(to, q + second, SECOND_BLOCK);
                    v6.intoArray(to, q += toStep, FIRST_BLOCK);
                    v6.intoArray(to, q + second, SECOND_BLOCK);
                    v7.intoArray(to, q += toStep, FIRST_BLOCK);
                    v7.intoArray(to, q + second, SECOND_BLOCK);
                }
                if (i == last) {
                    return;
                }
            }
        }
    }

    private static Runnable drill(Arena arena) {
        int side = 3 * LANES;
        double[] zeros = new double[(side + 1) * side];
        Object[] sources = DIRECT ? Kernel.nativeZeros(arena, zeros.length) : Kernel.repeated(zeros);
        return () -> {
            for (int call = 0; call < Kernel.CALLS; call++) {
                Vectors.run(sources[call], 0, side, zeros, 0, side, LANES + call % 3 * (LANES - 1));
            }
        };
    }
}
