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
 * One Jacobi rotation of columns x and y in every matrix of a {@link LaneStack}. Dot products need no sum across lanes, and the
 * roots are shared. A complex y is first turned until x' y is real, which leaves a real rotation.
 */
final class LaneRotation {

    static final Kernel KERNEL =
            new Kernel("LaneRotation", 250, (call, _) -> Vectors.run(LaneStack.forDrill(call / 2, 1 + call % 2), 0, 1));

    private LaneRotation() {}

    static long twin(LaneStack stack, int p, int q) {
        double[] data = stack.data;
        int lanes = stack.lanes, end = stack.height * lanes;
        boolean real = stack.parts == 1;
        long rotated = 0;
        for (int lane = 0; lane < lanes; lane++) {
            int x = stack.at(0, p) + lane, y = stack.at(0, q) + lane;
            double xx = 0, yy = 0, re = 0, im = 0;
            for (int i = 0; i < stack.rows * lanes; i += lanes) {
                xx = fma(data[x + i], data[x + i], xx);
                yy = fma(data[y + i], data[y + i], yy);
                re = fma(data[x + i], data[y + i], re);
            }
            for (int i = 0; !real && i < stack.rows * lanes; i += 2 * lanes) {
                im += data[x + i] * data[y + i + lanes] - data[x + i + lanes] * data[y + i];
            }
            double squared = fma(im, im, re * re);
            if (xx * yy * (TOLERANCE * TOLERANCE) < squared) {
                double xy = real ? re : Math.sqrt(squared), turnRe = re * (1 / xy), turnIm = im * (1 / xy);
                for (int at = y; !real && at < y + end; at += 2 * lanes) {
                    double c = data[at], d = data[at + lanes];
                    data[at] = fma(d, turnIm, c * turnRe);
                    data[at + lanes] = d * turnRe - c * turnIm;
                }
                double gap = yy - xx, adjacent = Math.abs(gap) + Math.sqrt(fma(gap, gap, 4 * squared));
                double scale = 1 / Math.sqrt(fma(adjacent, adjacent, 4 * squared));
                Rotation.apply(data, x, y, end, lanes, adjacent * scale, (gap < 0 ? -2 * xy : 2 * xy) * scale);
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
                    rows = stack.rows * lanes,
                    height = stack.height * lanes,
                    distance = stack.at(0, q) - stack.at(0, p);
            boolean real = stack.parts == 1;
            DoubleVector zero = DoubleVector.zero(SPECIES), one = broadcast(SPECIES, 1.0);
            long rotated = 0;
            for (int lane = 0; lane < lanes; lane += LANES) {
                int top = stack.at(0, p) + lane;
                DoubleVector xx = zero, yy = zero, re = zero, im = zero;
                for (int at = top; at != top + rows; at += lanes) {
                    DoubleVector x = fromArray(SPECIES, data, at), y = fromArray(SPECIES, data, at + distance);
                    xx = x.fma(x, xx);
                    yy = y.fma(y, yy);
                    re = x.fma(y, re);
                }
                for (int at = top; !real && at != top + rows; at += 2 * lanes) {
                    DoubleVector term =
                            fromArray(SPECIES, data, at).mul(fromArray(SPECIES, data, at + distance + lanes));
                    im = im.add(term.sub(
                            fromArray(SPECIES, data, at + lanes).mul(fromArray(SPECIES, data, at + distance))));
                }
                DoubleVector squared = im.fma(im, re.mul(re)), xy = re;
                VectorMask<Double> skew = xx.mul(yy).mul(TOLERANCE * TOLERANCE).lt(squared);
                long bits = skew.toLong();
                if (bits == 0) {
                    continue;
                }
                rotated |= bits << lane;
                if (!real) {
                    xy = squared.sqrt();
                    DoubleVector turn = one.div(xy),
                            turnRe = one.blend(re.mul(turn), skew),
                            turnIm = zero.blend(im.mul(turn), skew);
                    for (int at = top + distance; at != top + distance + height; at += 2 * lanes) {
                        DoubleVector c = fromArray(SPECIES, data, at), d = fromArray(SPECIES, data, at + lanes);
                        d.fma(turnIm, c.mul(turnRe)).intoArray(data, at);
                        d.mul(turnRe).sub(c.mul(turnIm)).intoArray(data, at + lanes);
                    }
                }
                DoubleVector gap = yy.sub(xx), twice = xy.add(xy), four = squared.mul(4.0);
                DoubleVector adjacent = gap.abs().add(gap.fma(gap, four).sqrt());
                DoubleVector scale = one.div(adjacent.fma(adjacent, four).sqrt());
                DoubleVector cos = one.blend(adjacent.mul(scale), skew);
                DoubleVector
                        sin = zero.blend(twice.blend(twice.neg(), gap.lt(zero)).mul(scale), skew),
                        minusSin = sin.neg();
                for (int at = top; at != top + height; at += lanes) {
                    DoubleVector x = fromArray(SPECIES, data, at), y = fromArray(SPECIES, data, at + distance);
                    y.fma(minusSin, x.mul(cos)).intoArray(data, at);
                    x.fma(sin, y.mul(cos)).intoArray(data, at + distance);
                }
            }
            return rotated;
        }
    }
}
