package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.gemm.DoublePacking.SWAP_PARTS;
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
 * The dot products of up to four lines with the columns of x, all read where they lie, lane by lane. Both versions leave a
 * vector of sums for each line; for complex lines then four more, which take x with its parts swapped. An x with a
 * stride of 0 serves all lines.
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
                sums[at] = fma(entry, get(x, line, i), sums[at]);
                if (parts == 2) {
                    sums[at + LINES * LANES] = fma(entry, get(x, line, i ^ 1), sums[at + LINES * LANES]);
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
            int second = Math.min(1, count - 1), third = Math.min(2, count - 1), last = count - 1;
            long a0 = lines.offset,
                    a1 = a0 + second * lines.stride,
                    a2 = a0 + third * lines.stride,
                    a3 = a0 + last * lines.stride;
            long x0 = x.offset, x1 = x0 + second * x.stride, x2 = x0 + third * x.stride, x3 = x0 + last * x.stride;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            DoubleVector s0 = zero, s1 = zero, s2 = zero, s3 = zero, t0 = zero, t1 = zero, t2 = zero, t3 = zero;
            for (int i = 0, vectors = length / LANES; i < vectors; i++) {
                long at = i * BYTES;
                DoubleVector a = fromMemorySegment(SPECIES, in, a0 + at, ORDER),
                        y = fromMemorySegment(SPECIES, factors, x0 + at, ORDER);
                s0 = a.fma(y, s0);
                t0 = parts == 2 ? a.fma(y.rearrange(SWAP_PARTS), t0) : zero;
                a = fromMemorySegment(SPECIES, in, a1 + at, ORDER);
                y = fromMemorySegment(SPECIES, factors, x1 + at, ORDER);
                s1 = a.fma(y, s1);
                t1 = parts == 2 ? a.fma(y.rearrange(SWAP_PARTS), t1) : zero;
                a = fromMemorySegment(SPECIES, in, a2 + at, ORDER);
                y = fromMemorySegment(SPECIES, factors, x2 + at, ORDER);
                s2 = a.fma(y, s2);
                t2 = parts == 2 ? a.fma(y.rearrange(SWAP_PARTS), t2) : zero;
                a = fromMemorySegment(SPECIES, in, a3 + at, ORDER);
                y = fromMemorySegment(SPECIES, factors, x3 + at, ORDER);
                s3 = a.fma(y, s3);
                t3 = parts == 2 ? a.fma(y.rearrange(SWAP_PARTS), t3) : zero;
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
