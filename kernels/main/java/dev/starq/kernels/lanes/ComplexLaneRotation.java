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

/** A {@link LaneRotation} of complex columns x and y: it turns y until x' y is real, which leaves a real rotation. */
final class ComplexLaneRotation {

    static final Kernel KERNEL =
            new Kernel("ComplexLaneRotation", 250, (call, _) -> Vectors.run(LaneStack.forDrill(call, 2), 0, 1));

    private ComplexLaneRotation() {}

    static long twin(LaneStack stack, int p, int q) {
        double[] data = stack.data;
        int lanes = stack.lanes;
        long rotated = 0;
        for (int lane = 0; lane < lanes; lane++) {
            int x = stack.at(0, p) + lane, y = stack.at(0, q) + lane;
            double xx = 0, yy = 0, re = 0, im = 0;
            for (int i = 0; i < stack.rows * lanes; i += 2 * lanes) {
                double a = data[x + i], b = data[x + i + lanes], c = data[y + i], d = data[y + i + lanes];
                xx += fma(a, a, b * b);
                yy += fma(c, c, d * d);
                re += fma(a, c, b * d);
                im += a * d - b * c;
            }
            double squared = fma(re, re, im * im);
            if (xx * yy * (TOLERANCE * TOLERANCE) < squared) {
                double size = Math.sqrt(squared), turn = 1 / size, turnRe = re * turn, turnIm = im * turn;
                double gap = yy - xx,
                        twice = size + size,
                        adjacent = Math.abs(gap) + Math.sqrt(fma(gap, gap, 4 * squared));
                double scale = 1 / Math.sqrt(fma(adjacent, adjacent, 4 * squared));
                for (int at = y; at < y + stack.height * lanes; at += 2 * lanes) {
                    double c = data[at], d = data[at + lanes];
                    data[at] = fma(d, turnIm, c * turnRe);
                    data[at + lanes] = d * turnRe - c * turnIm;
                }
                Rotation.twin(
                        data, x, y, stack.height * lanes, lanes, adjacent * scale, (gap < 0 ? -twice : twice) * scale);
                rotated |= 1L << lane;
            }
        }
        return rotated;
    }

    static final class Vectors {
        private Vectors() {}

        static long run(LaneStack stack, int p, int q) {
            double[] data = stack.data;
            int lanes = stack.lanes, rows = stack.rows, height = stack.height;
            int distance = stack.at(0, p) - stack.at(0, q);
            DoubleVector zero = DoubleVector.zero(SPECIES), one = broadcast(SPECIES, 1.0);
            long rotated = 0;
            for (int lane = 0; lane < lanes; lane += LANES) {
                int top = stack.at(0, q) + lane;
                DoubleVector xx = zero, yy = zero, re = zero, im = zero;
                for (int i = 0, at = top; i < rows; i += 2, at += 2 * lanes) {
                    DoubleVector a = fromArray(SPECIES, data, at + distance);
                    DoubleVector b = fromArray(SPECIES, data, at + distance + lanes);
                    DoubleVector c = fromArray(SPECIES, data, at), d = fromArray(SPECIES, data, at + lanes);
                    xx = xx.add(a.fma(a, b.mul(b)));
                    yy = yy.add(c.fma(c, d.mul(d)));
                    re = re.add(a.fma(c, b.mul(d)));
                    im = im.add(a.mul(d).sub(b.mul(c)));
                }
                DoubleVector squared = re.fma(re, im.mul(im));
                VectorMask<Double> skew = xx.mul(yy).mul(TOLERANCE * TOLERANCE).lt(squared);
                long bits = skew.toLong();
                if (bits == 0) {
                    continue;
                }
                rotated |= bits << lane;
                DoubleVector size = squared.sqrt(), turn = one.div(size);
                DoubleVector turnRe = one.blend(re.mul(turn), skew), turnIm = zero.blend(im.mul(turn), skew);
                DoubleVector gap = yy.sub(xx), twice = size.add(size), four = squared.mul(4.0);
                DoubleVector adjacent = gap.abs().add(gap.fma(gap, four).sqrt());
                DoubleVector scale = one.div(adjacent.fma(adjacent, four).sqrt());
                DoubleVector cos = one.blend(adjacent.mul(scale), skew);
                DoubleVector sin =
                        zero.blend(twice.blend(twice.neg(), gap.lt(zero)).mul(scale), skew);
                DoubleVector minusSin = sin.neg();
                for (int i = 0, at = top; i < height; i += 2, at += 2 * lanes) {
                    DoubleVector a = fromArray(SPECIES, data, at + distance);
                    DoubleVector b = fromArray(SPECIES, data, at + distance + lanes);
                    DoubleVector c = fromArray(SPECIES, data, at), d = fromArray(SPECIES, data, at + lanes);
                    DoubleVector u = d.fma(turnIm, c.mul(turnRe)),
                            v = d.mul(turnRe).sub(c.mul(turnIm));
                    u.fma(minusSin, a.mul(cos)).intoArray(data, at + distance);
                    v.fma(minusSin, b.mul(cos)).intoArray(data, at + distance + lanes);
                    a.fma(sin, u.mul(cos)).intoArray(data, at);
                    b.fma(sin, v.mul(cos)).intoArray(data, at + lanes);
                }
            }
            return rotated;
        }
    }
}
