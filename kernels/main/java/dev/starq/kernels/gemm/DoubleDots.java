package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.platform.Platform.fma;
import static dev.starq.kernels.simd.DoubleLanes.BYTES;
import static dev.starq.kernels.simd.DoubleLanes.ORDER;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.warmup.Kernel;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * The dot products of up to four lines with one vector x, all read where they lie, lane by lane. Both versions leave a
 * vector of sums for each line; for complex lines then four more, which take x with its parts swapped.
 */
final class DoubleDots {

    static final int LINES = 4;

    static final Kernel KERNEL = new Kernel("DoubleDots", 150, arena -> List.of(drill(new DrillPanels(arena))));

    private DoubleDots() {}

    /** @param length in parts, a multiple of the lanes */
    static void twin(Panel lines, int count, Panel x, int length, int parts, double[] sums) {
        Arrays.fill(sums, 0);
        for (int line = 0; line < count; line++) {
            for (int i = 0, lane = line * LANES; i < length; i++) {
                double entry = get(lines, line, i);
                int at = lane + i % LANES;
                sums[at] = fma(entry, get(x, 0, i), sums[at]);
                if (parts == 2) {
                    sums[at + LINES * LANES] = fma(entry, get(x, 0, i ^ 1), sums[at + LINES * LANES]);
                }
            }
        }
    }

    static double get(Panel lines, int line, int index) {
        return lines.data.get(JAVA_DOUBLE_UNALIGNED, lines.offset + line * lines.stride + (long) index * Double.BYTES);
    }

    static final class Vectors {
        private Vectors() {}

        /** The last line stands in for missing ones. */
        static void run(Panel lines, int count, Panel x, int length, int parts, double[] sums) {
            MemorySegment in = lines.data, factors = x.data;
            long first = lines.offset, last = (count - 1) * lines.stride, second = count > 1 ? lines.stride : 0;
            long third = count > 2 ? 2 * second : last, distance = x.offset - lines.offset;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            DoubleVector s0 = zero, s1 = zero, s2 = zero, s3 = zero, t0 = zero, t1 = zero, t2 = zero, t3 = zero;
            for (int i = 0, vectors = length / LANES; i < vectors; i++) {
                long at = first + i * BYTES;
                DoubleVector y = fromMemorySegment(SPECIES, factors, at + distance, ORDER);
                DoubleVector a0 = fromMemorySegment(SPECIES, in, at, ORDER);
                DoubleVector a1 = fromMemorySegment(SPECIES, in, at + second, ORDER);
                DoubleVector a2 = fromMemorySegment(SPECIES, in, at + third, ORDER);
                DoubleVector a3 = fromMemorySegment(SPECIES, in, at + last, ORDER);
                s0 = a0.fma(y, s0);
                s1 = a1.fma(y, s1);
                s2 = a2.fma(y, s2);
                s3 = a3.fma(y, s3);
                if (parts == 2) {
                    y = y.rearrange(DoublePacking.SWAP_PARTS);
                    t0 = a0.fma(y, t0);
                    t1 = a1.fma(y, t1);
                    t2 = a2.fma(y, t2);
                    t3 = a3.fma(y, t3);
                }
            }
            s0.intoArray(sums, 0);
            s1.intoArray(sums, LANES);
            s2.intoArray(sums, 2 * LANES);
            s3.intoArray(sums, 3 * LANES);
            t0.intoArray(sums, 4 * LANES);
            t1.intoArray(sums, 5 * LANES);
            t2.intoArray(sums, 6 * LANES);
            t3.intoArray(sums, 7 * LANES);
        }
    }

    private static Runnable drill(DrillPanels panels) {
        double[] sums = new double[2 * LINES * LANES];
        return () -> {
            for (int call = 0; call < 8; call++) {
                Vectors.run(
                        panels.get(call), 1 + call % LINES, panels.get(call / 2), 7 * call * LANES, 1 + call / 4, sums);
            }
        };
    }
}
