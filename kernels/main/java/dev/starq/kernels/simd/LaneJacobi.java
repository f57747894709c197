package dev.starq.kernels.simd;

import static dev.starq.kernels.f64.Lanes.SPECIES;
import static dev.starq.kernels.simd.LaneStack.TOLERANCE;
import static dev.starq.kernels.simd.Simd.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/** The steps of Jacobi on a {@link LaneStack}. Dot products need no sum across lanes, and the roots are shared. */
final class LaneJacobi {

    private LaneJacobi() {}

    static long rotate(LaneStack stack, int p, int q) {
        double[] data = stack.data;
        int lanes = stack.lanes, rows = stack.rows, height = stack.height, distance = stack.at(0, q) - stack.at(0, p);
        DoubleVector zero = DoubleVector.zero(SPECIES), one = broadcast(SPECIES, 1.0);
        long rotated = 0;
        for (int lane = 0; lane < lanes; lane += LANES) {
            int top = stack.at(0, p) + lane;
            DoubleVector xx = zero, yy = zero, xy = zero;
            for (int i = 0, at = top; i < rows; i++, at += lanes) {
                DoubleVector x = fromArray(SPECIES, data, at), y = fromArray(SPECIES, data, at + distance);
                xx = x.fma(x, xx);
                yy = y.fma(y, yy);
                xy = x.fma(y, xy);
            }
            VectorMask<Double> skew = xx.mul(yy).mul(TOLERANCE * TOLERANCE).lt(xy.mul(xy));
            long bits = skew.toLong();
            if (bits == 0) {
                continue;
            }
            rotated |= bits << lane;
            DoubleVector gap = yy.sub(xx), twice = xy.add(xy), squared = twice.mul(twice);
            DoubleVector adjacent = gap.abs().add(gap.fma(gap, squared).sqrt());
            DoubleVector scale = one.div(adjacent.fma(adjacent, squared).sqrt());
            DoubleVector cos = one.blend(adjacent.mul(scale), skew);
            DoubleVector sin = zero.blend(twice.blend(twice.neg(), gap.lt(zero)).mul(scale), skew);
            DoubleVector minusSin = sin.neg();
            for (int i = 0, at = top; i < height; i++, at += lanes) {
                DoubleVector x = fromArray(SPECIES, data, at), y = fromArray(SPECIES, data, at + distance);
                y.fma(minusSin, x.mul(cos)).intoArray(data, at);
                x.fma(sin, y.mul(cos)).intoArray(data, at + distance);
            }
        }
        return rotated;
    }

    static void normalise(LaneStack stack, int col, int from, int to) {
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
            for (int i = from, at = top + from * lanes; i < to; i++, at += lanes, row = row.add(one)) {
                DoubleVector x = fromArray(SPECIES, data, at);
                VectorMask<Double> larger = largest.abs().lt(x.abs());
                largest = largest.blend(x, larger);
                pivot = pivot.blend(row, larger);
            }
            DoubleVector length = squares.sqrt(),
                    sign = one.blend(one.neg(), largest.lt(zero)),
                    factor = sign.div(length);
            length.intoArray(stack.lengths, col * lanes + lane);
            pivot.intoArray(stack.pivots, col * lanes + lane);
            // Adding zero turns -0 into 0: a lane that rests while others rotate may have either.
            for (int i = 0, at = top; i < height; i++, at += lanes) {
                fromArray(SPECIES, data, at).fma(i < rows ? factor : sign, zero).intoArray(data, at);
            }
        }
    }
}
