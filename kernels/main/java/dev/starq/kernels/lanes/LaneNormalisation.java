package dev.starq.kernels.lanes;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/** Gives one column of every matrix of a {@link LaneStack} length 1 and a positive pivot. */
final class LaneNormalisation {

    static final Kernel KERNEL =
            new Kernel("LaneNormalisation", 80, (call, _) -> drill(LaneStack.forDrill(call, 1), call % 2 == 0));

    private LaneNormalisation() {}

    static void twin(LaneStack stack, int col, int from, int to) {
        double[] data = stack.data;
        for (int lane = 0; lane < stack.lanes; lane++) {
            double squares = 0, largest = 0;
            int pivot = 0;
            for (int i = 0; i < stack.rows; i++) {
                double x = data[stack.at(i, col) + lane];
                squares = fma(x, x, squares);
            }
            double length = Math.sqrt(squares), scale = from < stack.rows ? 1 / length : 1;
            for (int i = from; i < to; i++) {
                // Scaling can round two magnitudes to one, so the pivot is sought after it.
                double x = data[stack.at(i, col) + lane] * scale;
                if (Math.abs(largest) < Math.abs(x)) {
                    largest = x;
                    pivot = i - from;
                }
            }
            double sign = largest < 0 ? -1 : 1;
            stack.lengths[col * stack.lanes + lane] = length;
            stack.pivots[col * stack.lanes + lane] = pivot;
            for (int i = 0, at = stack.at(0, col) + lane; i < stack.height; i++, at += stack.lanes) {
                data[at] = fma(data[at], i < stack.rows ? sign / length : sign, 0);
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(LaneStack stack, int col, int from, int to) {
            double[] data = stack.data;
            int lanes = stack.lanes, rows = stack.rows, height = stack.height;
            DoubleVector zero = DoubleVector.zero(SPECIES), one = broadcast(SPECIES, 1.0);
            for (int lane = 0; lane < lanes; lane += LANES) {
                int top = stack.at(0, col) + lane;
                DoubleVector squares = zero, largest = zero, pivot = zero, row = zero;
                for (int i = 0, at = top; i < rows; i++, at += lanes) {
                    DoubleVector x = fromArray(SPECIES, data, at);
                    squares = x.fma(x, squares);
                }
                DoubleVector length = squares.sqrt(), inverse = one.div(length), scale = from < rows ? inverse : one;
                for (int i = from, at = top + from * lanes; i < to; i++, at += lanes, row = row.add(one)) {
                    DoubleVector x = fromArray(SPECIES, data, at).mul(scale);
                    VectorMask<Double> larger = largest.abs().lt(x.abs());
                    largest = largest.blend(x, larger);
                    pivot = pivot.blend(row, larger);
                }
                DoubleVector sign = one.blend(one.neg(), largest.lt(zero)), factor = sign.mul(inverse);
                length.intoArray(stack.lengths, col * lanes + lane);
                pivot.intoArray(stack.pivots, col * lanes + lane);
                // Adding zero turns -0 into 0: a lane that rests while others rotate may have either.
                for (int i = 0, at = top; i < height; i++, at += lanes) {
                    fromArray(SPECIES, data, at)
                            .fma(i < rows ? factor : sign, zero)
                            .intoArray(data, at);
                }
            }
        }
    }

    private static void drill(LaneStack stack, boolean upper) {
        Vectors.run(stack, 0, upper ? 0 : stack.rows, upper ? stack.rows : stack.height);
    }
}
