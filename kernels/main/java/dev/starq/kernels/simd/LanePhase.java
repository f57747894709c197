package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.fma;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.LaneStack.TOLERANCE;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;

/**
 * Turns a complex column y until x' y is real, in every matrix of a {@link LaneStack} where x and y are skew. That leaves
 * a real {@link LaneRotation} to do.
 */
final class LanePhase {

    static final Kernel KERNEL = new Kernel("LanePhase", 150, _ -> List.of(drill()));

    private LanePhase() {}

    static void twin(LaneStack stack, int p, int q) {
        double[] data = stack.data;
        int lanes = stack.lanes;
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
                double scale = 1 / Math.sqrt(squared), cos = re * scale, sin = im * scale;
                for (int at = y; at < y + stack.height * lanes; at += 2 * lanes) {
                    double c = data[at], d = data[at + lanes];
                    data[at] = fma(d, sin, c * cos);
                    data[at + lanes] = fma(c, -sin, d * cos);
                }
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(LaneStack stack, int p, int q) {
            double[] data = stack.data;
            int lanes = stack.lanes, rows = stack.rows, height = stack.height;
            int distance = stack.at(0, p) - stack.at(0, q);
            DoubleVector zero = DoubleVector.zero(SPECIES), one = broadcast(SPECIES, 1.0);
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
                if (skew.toLong() == 0) {
                    continue;
                }
                DoubleVector scale = one.div(squared.sqrt());
                DoubleVector cos = one.blend(re.mul(scale), skew), sin = zero.blend(im.mul(scale), skew);
                DoubleVector minusSin = sin.neg();
                for (int i = 0, at = top; i < height; i += 2, at += 2 * lanes) {
                    DoubleVector c = fromArray(SPECIES, data, at), d = fromArray(SPECIES, data, at + lanes);
                    d.fma(sin, c.mul(cos)).intoArray(data, at);
                    c.fma(minusSin, d.mul(cos)).intoArray(data, at + lanes);
                }
            }
        }
    }

    private static Runnable drill() {
        LaneStack[] stacks = {new LaneStack(1, 2, 2, 2 * PAD), new LaneStack(6, 2, 2, 2 * PAD)};
        return () -> {
            for (int call = 0; call < 8; call++) {
                Vectors.run(stacks[Math.min(call, 1)].halfSkew(), 0, 1);
            }
        };
    }
}
