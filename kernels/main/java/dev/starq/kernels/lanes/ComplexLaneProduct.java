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
 * The {@link LaneProduct} of complex entries, whose imaginary parts follow their real ones: y += a b, with the real and the
 * imaginary part of a each times a sign of its own.
 */
final class ComplexLaneProduct {
    static final Kernel KERNEL = new Kernel(
            "ComplexLaneProduct", 80, (call, _) -> Vectors.run(Kernel.ZEROS, 1, 1, 0, 0, 0, 0, 0, call % 10));

    private ComplexLaneProduct() {}

    static void add(
            Gate gate,
            double[] data,
            double reSign,
            double imSign,
            int a,
            int b,
            int bStep,
            int y,
            int yStep,
            int count) {
        if (gate.enter(KERNEL, 8L * GROUP * count)) {
            Vectors.run(data, reSign, imSign, a, b, bStep, y, yStep, count);
            gate.leave();
        } else {
            twin(data, reSign, imSign, a, b, bStep, y, yStep, count);
        }
    }

    static void twin(
            double[] data, double reSign, double imSign, int a, int b, int bStep, int y, int yStep, int count) {
        for (int i = 0; i < count; i++, a += 2 * GROUP, b += bStep, y += yStep) {
            for (int re = 0, im = GROUP; re < GROUP; re++, im++) {
                double p = data[a + re] * reSign, q = data[a + im] * imSign, u = data[b + re], v = data[b + im];
                data[y + re] += p * u - q * v;
                data[y + im] += fma(p, v, q * u);
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(
                double[] data, double reSign, double imSign, int a, int b, int bStep, int y, int yStep, int count) {
            DoubleVector first = broadcast(SPECIES, reSign), second = broadcast(SPECIES, imSign);
            for (int i = 0; i < count; i++, a += 2 * GROUP, b += bStep, y += yStep) {
                for (int re = 0; re < GROUP; re += LANES) {
                    int im = re + GROUP;
                    DoubleVector p = fromArray(SPECIES, data, a + re).mul(first),
                            q = fromArray(SPECIES, data, a + im).mul(second);
                    DoubleVector u = fromArray(SPECIES, data, b + re), v = fromArray(SPECIES, data, b + im);
                    fromArray(SPECIES, data, y + re).add(p.mul(u).sub(q.mul(v))).intoArray(data, y + re);
                    fromArray(SPECIES, data, y + im).add(p.fma(v, q.mul(u))).intoArray(data, y + im);
                }
            }
        }
    }
}
