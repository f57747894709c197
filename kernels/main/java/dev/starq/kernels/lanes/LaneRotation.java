package dev.starq.kernels.lanes;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static dev.starq.kernels.lanes.LaneStack.TOLERANCE;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.dense.Rotation;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * One Jacobi rotation in every matrix of a {@link LaneStack}. Dot products need no sum across lanes, and the roots are
 * shared.
 */
final class LaneRotation {

    static final Kernel KERNEL =
            new Kernel("LaneRotation", 150, (call, _) -> Vectors.run(LaneStack.forDrill(call, 1), 0, 1));

    private LaneRotation() {}

    static long twin(LaneStack stack, int p, int q) {
        double[] data = stack.data;
        long rotated = 0;
        for (int lane = 0; lane < stack.lanes; lane++) {
            int x = stack.at(0, p) + lane, y = stack.at(0, q) + lane;
            double xx = 0, yy = 0, xy = 0;
            for (int i = 0; i < stack.rows * stack.lanes; i += stack.lanes) {
                xx = fma(data[x + i], data[x + i], xx);
                yy = fma(data[y + i], data[y + i], yy);
                xy = fma(data[x + i], data[y + i], xy);
            }
            if (xx * yy * (TOLERANCE * TOLERANCE) < xy * xy) {
                double gap = yy - xx, twice = xy + xy;
                double adjacent = Math.abs(gap) + Math.sqrt(fma(gap, gap, twice * twice));
                double scale = 1 / Math.sqrt(fma(adjacent, adjacent, twice * twice));
                double sine = (gap < 0 ? -twice : twice) * scale;
                Rotation.twin(data, x, y, stack.height * stack.lanes, stack.lanes, adjacent * scale, sine);
                rotated |= 1L << lane;
            }
        }
        return rotated;
    }

    static final class Vectors {
        private Vectors() {}

        static long run(LaneStack stack, int p, int q) {
            double[] data = stack.data;
            int lanes = stack.lanes,
                    rows = stack.rows,
                    height = stack.height,
                    distance = stack.at(0, q) - stack.at(0, p);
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
                DoubleVector sin =
                        zero.blend(twice.blend(twice.neg(), gap.lt(zero)).mul(scale), skew);
                DoubleVector minusSin = sin.neg();
                for (int i = 0, at = top; i < height; i++, at += lanes) {
                    DoubleVector x = fromArray(SPECIES, data, at), y = fromArray(SPECIES, data, at + distance);
                    y.fma(minusSin, x.mul(cos)).intoArray(data, at);
                    x.fma(sin, y.mul(cos)).intoArray(data, at + distance);
                }
            }
            return rotated;
        }
    }
}
