package dev.starq.kernels.lanes;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static dev.starq.kernels.lanes.LaneMatrix.GROUP;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/**
 * y += a b, lane by lane, for a series of entries. With a fixed y it is a dot product, and with a fixed b an axpy. The real
 * and the imaginary part of a are each multiplied by a sign of their own; an imaginary sign of 0 stands for real entries.
 */
final class LaneProduct {

    static final Kernel KERNEL =
            new Kernel("LaneProduct", 80, (call, _) -> Vectors.run(Kernel.ZEROS, 1, call % 2, 0, 0, 0, 0, 0, call % 7));

    private LaneProduct() {}

    static void add(
            Gate gate, double[] data, int sign, int imSign, int a, int b, int bStep, int y, int yStep, int count) {
        if (gate.enter(KERNEL, (imSign == 0 ? 2L : 8L) * GROUP * count)) {
            Vectors.run(data, sign, imSign, a, b, bStep, y, yStep, count);
            gate.leave();
        } else {
            twin(data, sign, imSign, a, b, bStep, y, yStep, count);
        }
    }

    static void twin(double[] data, int sign, int imSign, int a, int b, int bStep, int y, int yStep, int count) {
        for (int i = 0; i < count; i++, a += imSign == 0 ? GROUP : 2 * GROUP, b += bStep, y += yStep) {
            for (int re = 0, im = GROUP; re < GROUP; re++, im++) {
                double p = data[a + re] * sign, u = data[b + re];
                if (imSign == 0) {
                    data[y + re] = fma(p, u, data[y + re]);
                } else {
                    double q = data[a + im] * imSign, v = data[b + im];
                    data[y + re] += p * u - q * v;
                    data[y + im] += fma(p, v, q * u);
                }
            }
        }
    }

    private static final class Vectors {
        static void run(double[] data, int sign, int imSign, int a, int b, int bStep, int y, int yStep, int count) {
            DoubleVector first = broadcast(SPECIES, (double) sign), second = broadcast(SPECIES, (double) imSign);
            for (int end = a + count * (imSign == 0 ? GROUP : 2 * GROUP),
                            step = Kernel.opaque(imSign == 0 ? GROUP : 2 * GROUP);
                    a != end;
                    a += step, b += bStep, y += yStep) {
                for (int re = 0, im = GROUP; re < GROUP; re += LANES, im += LANES) {
                    DoubleVector p = fromArray(SPECIES, data, a + re).mul(first), u = fromArray(SPECIES, data, b + re);
                    if (imSign == 0) {
                        p.fma(u, fromArray(SPECIES, data, y + re)).intoArray(data, y + re);
                    } else {
                        DoubleVector q = fromArray(SPECIES, data, a + im).mul(second),
                                v = fromArray(SPECIES, data, b + im);
                        fromArray(SPECIES, data, y + re)
                                .add(p.mul(u).sub(q.mul(v)))
                                .intoArray(data, y + re);
                        fromArray(SPECIES, data, y + im).add(p.fma(v, q.mul(u))).intoArray(data, y + im);
                    }
                }
            }
        }
    }
}
