package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * What {@link DoubleStrip} does, for a B whose rows are contiguous: slices of at most a vector each way, as sums of outer
 * products. The rows of B wait in registers too, and each column of C spreads its own lane of them.
 */
final class DoubleOuterStrip {

    static final int DEPTH = Math.min(8, LANES);

    static final Kernel KERNEL = new Kernel("DoubleOuterStrip", 150, arena -> List.of(drill(arena)));

    private DoubleOuterStrip() {}

    static final class Vectors {
        @SuppressWarnings("unchecked") // An array of a generic type cannot be made otherwise.
        private static final VectorShuffle<Double>[] SPREADS = IntStream.range(0, LANES)
                .mapToObj(lane -> VectorShuffle.fromOp(SPECIES, _ -> lane))
                .toArray(VectorShuffle[]::new);

        private Vectors() {}

        /** C = A B for all slices. Lines are read and written as whole vectors. */
        static void run(View a, View b, View c) {
            MemorySegment in = (MemorySegment) a.memory(),
                    factors = (MemorySegment) b.memory(),
                    out = (MemorySegment) c.memory();
            long step = Double.BYTES * a.colStride(),
                    down = Double.BYTES * b.rowStride(),
                    next = Double.BYTES * c.colStride();
            int depth = (int) a.cols(), cols = (int) c.cols(), one = Kernel.opaque(1);
            DoubleVector zero = DoubleVector.zero(SPECIES);
            for (long slice = 0; slice != c.count(); slice += one) {
                long at = Double.BYTES * a.at(0, 0, slice), from = Double.BYTES * b.at(0, 0, slice);
                DoubleVector a0, a1 = zero, a2 = zero, a3 = zero, a4 = zero, a5 = zero, a6 = zero, a7 = zero;
                DoubleVector b0, b1 = zero, b2 = zero, b3 = zero, b4 = zero, b5 = zero, b6 = zero, b7 = zero;
                // Past the depth, the last line is loaded again.
                a0 = fromMemorySegment(SPECIES, in, at, ORDER);
                b0 = fromMemorySegment(SPECIES, factors, from, ORDER);
                a1 = fromMemorySegment(SPECIES, in, at += depth > 1 ? step : 0, ORDER);
                b1 = fromMemorySegment(SPECIES, factors, from += depth > 1 ? down : 0, ORDER);
                a2 = fromMemorySegment(SPECIES, in, at += depth > 2 ? step : 0, ORDER);
                b2 = fromMemorySegment(SPECIES, factors, from += depth > 2 ? down : 0, ORDER);
                a3 = fromMemorySegment(SPECIES, in, at += depth > 3 ? step : 0, ORDER);
                b3 = fromMemorySegment(SPECIES, factors, from += depth > 3 ? down : 0, ORDER);
                if (DEPTH > 4 && depth > 4) {
                    a4 = fromMemorySegment(SPECIES, in, at += step, ORDER);
                    b4 = fromMemorySegment(SPECIES, factors, from += down, ORDER);
                    a5 = fromMemorySegment(SPECIES, in, at += depth > 5 ? step : 0, ORDER);
                    b5 = fromMemorySegment(SPECIES, factors, from += depth > 5 ? down : 0, ORDER);
                    a6 = fromMemorySegment(SPECIES, in, at += depth > 6 ? step : 0, ORDER);
                    b6 = fromMemorySegment(SPECIES, factors, from += depth > 6 ? down : 0, ORDER);
                    a7 = fromMemorySegment(SPECIES, in, at += depth > 7 ? step : 0, ORDER);
                    b7 = fromMemorySegment(SPECIES, factors, from += depth > 7 ? down : 0, ORDER);
                }
                at = Double.BYTES * c.at(0, 0, slice);
                for (int j = 0; j != cols; j += one, at += next) {
                    VectorShuffle<Double> lane = SPREADS[j];
                    DoubleVector sum = a0.fma(b0.rearrange(lane), zero);
                    sum = depth > 1 ? a1.fma(b1.rearrange(lane), sum) : sum;
                    sum = depth > 2 ? a2.fma(b2.rearrange(lane), sum) : sum;
                    sum = depth > 3 ? a3.fma(b3.rearrange(lane), sum) : sum;
                    if (DEPTH > 4 && depth > 4) {
                        sum = a4.fma(b4.rearrange(lane), sum);
                        sum = depth > 5 ? a5.fma(b5.rearrange(lane), sum) : sum;
                        sum = depth > 6 ? a6.fma(b6.rearrange(lane), sum) : sum;
                        sum = depth > 7 ? a7.fma(b7.rearrange(lane), sum) : sum;
                    }
                    sum.intoMemorySegment(out, at, ORDER);
                }
            }
        }
    }

    private static Runnable drill(Arena arena) {
        Object[] memory = Kernel.nativeZeros(arena, 3 * LANES * DEPTH);
        View a = new View(), c = new View();
        return () -> {
            for (int call = 0; call < Kernel.CALLS; call++) {
                int count = 1 + call % 5 / 4;
                a.on(memory[call], Element.ofDoubles(1), 0).shaped(LANES, 1 + call % DEPTH, count);
                Vectors.run(a, a, c.of(a).shaped(LANES, Math.min(LANES, 1 + call % 3), count));
            }
        };
    }
}
