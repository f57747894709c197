package dev.starq.kernels.pack;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.FloatLanes.SWAP_HALVES;
import static dev.starq.kernels.jit.FloatLanes.UPPER_HALF;
import static jdk.incubator.vector.VectorOperators.D2F;
import static jdk.incubator.vector.VectorOperators.F2D;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.jit.FloatLanes;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.FloatVector;

/** Widens or rounds the numbers between two views of one shape that have contiguous columns. */
final class Conversion {

    static final Kernel KERNEL = new Kernel("Conversion", 100, (call, memory) -> Vectors.drill(call, memory));

    private Conversion() {}

    /** Returns whether it could, as it always can between two arrays. */
    static boolean copy(Gate gate, View single, View wide, boolean widening) {
        boolean flat = single.isPacked() && wide.isPacked();
        boolean inArrays = single.memory() instanceof float[] && wide.memory() instanceof double[];
        long length = flat ? single.numbers() : single.rows() * single.parts(), cols = flat ? 1 : single.cols();
        boolean vectors = length >= 2L * LANES
                && isReachable(single)
                && isReachable(wide)
                && gate.prefers(KERNEL, single.numbers());
        for (long slice = 0; (vectors || inArrays) && slice < (flat ? 1 : single.count()); slice++) {
            if (vectors) {
                gate.admitUncounted(KERNEL, length * cols);
                Vectors.run(single, wide, slice, length, cols, widening);
                gate.leave();
            }
            for (long col = 0; !vectors && col < cols; col++) {
                twin(
                        (float[]) single.memory(),
                        (int) single.at(0, col, slice),
                        (double[]) wide.memory(),
                        (int) wide.at(0, col, slice),
                        (int) length,
                        widening);
            }
        }
        return vectors || inArrays;
    }

    private static boolean isReachable(View view) {
        return view.isNative() || !(view.memory() instanceof MemorySegment);
    }

    private static void twin(float[] singles, int at, double[] doubles, int wideAt, int length, boolean widening) {
        for (int i = 0; widening && i < length; i++) {
            doubles[wideAt + i] = singles[at + i];
        }
        for (int i = 0; !widening && i < length; i++) {
            singles[at + i] = (float) doubles[wideAt + i];
        }
    }

    private static final class Vectors {
        private static final View SINGLE = new View(), WIDE = new View();
        private static final float[] ZEROS = new float[2 * LANES + 16];

        /** A vector of floats is two of doubles. The last one of a column overlaps the one before it. */
        static void run(View single, View wide, long slice, long length, long cols, boolean widening) {
            float[] singles = single.memory() instanceof float[] array ? array : null;
            double[] doubles = wide.memory() instanceof double[] array ? array : null;
            MemorySegment narrow = singles == null ? asNative(single.memory()) : null;
            MemorySegment broad = doubles == null ? asNative(wide.memory()) : null;
            for (long i = 0, last = length - 2L * LANES, top = single.at(0, 0, slice), wideTop = wide.at(0, 0, slice);
                    ; ) {
                long p = top + i, q = wideTop + i;
                if (widening) {
                    FloatVector v = singles != null
                            ? FloatVector.fromArray(FloatLanes.SPECIES, singles, (int) p)
                            : FloatVector.fromMemorySegment(FloatLanes.SPECIES, narrow, Float.BYTES * p, ORDER);
                    DoubleVector low = (DoubleVector) v.convertShape(F2D, SPECIES, 0);
                    DoubleVector high = (DoubleVector) v.rearrange(SWAP_HALVES).convertShape(F2D, SPECIES, 0);
                    if (doubles != null) {
                        low.intoArray(doubles, (int) q);
                        high.intoArray(doubles, (int) q + LANES);
                    } else {
                        low.intoMemorySegment(broad, Double.BYTES * q, ORDER);
                        high.intoMemorySegment(broad, Double.BYTES * (q + LANES), ORDER);
                    }
                } else {
                    DoubleVector low, high;
                    if (doubles != null) {
                        low = DoubleVector.fromArray(SPECIES, doubles, (int) q);
                        high = DoubleVector.fromArray(SPECIES, doubles, (int) q + LANES);
                    } else {
                        low = DoubleVector.fromMemorySegment(SPECIES, broad, Double.BYTES * q, ORDER);
                        high = DoubleVector.fromMemorySegment(SPECIES, broad, Double.BYTES * (q + LANES), ORDER);
                    }
                    FloatVector upper =
                            ((FloatVector) high.convertShape(D2F, FloatLanes.SPECIES, 0)).rearrange(SWAP_HALVES);
                    FloatVector v =
                            ((FloatVector) low.convertShape(D2F, FloatLanes.SPECIES, 0)).blend(upper, UPPER_HALF);
                    if (singles != null) {
                        v.intoArray(singles, (int) p);
                    } else {
                        v.intoMemorySegment(narrow, Float.BYTES * p, ORDER);
                    }
                }
                if (i < last) {
                    i = Math.min(i + 2L * LANES, last);
                } else if (--cols > 0) {
                    i = 0;
                    top += single.colStride();
                    wideTop += wide.colStride();
                } else {
                    return;
                }
            }
        }

        static void drill(int call, MemorySegment memory) {
            SINGLE.on(call % 2 == 0 ? memory : ZEROS, Element.FLOAT32, 0);
            WIDE.on(call % 4 < 2 ? memory : Kernel.ZEROS, Element.FLOAT64, 0);
            run(SINGLE, WIDE, 0, 2L * LANES + call, 1 + call % 3, call % 8 < 4);
        }
    }
}
