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

/** y += sign a b, lane by lane, for a series of runs. With a fixed y it is a dot product, and with a fixed b an axpy. */
final class LaneProduct {

    static final Kernel KERNEL =
            new Kernel("LaneProduct", 30, (call, _) -> Vectors.run(Kernel.ZEROS, 1, 0, 0, 0, 0, 0, 0, call % 10));

    private LaneProduct() {}

    static void add(
            Gate gate, double[] data, double sign, int a, int aStep, int b, int bStep, int y, int yStep, int count) {
        if (gate.enter(KERNEL, 2L * GROUP * count)) {
            Vectors.run(data, sign, a, aStep, b, bStep, y, yStep, count);
            gate.leave();
        } else {
            twin(data, sign, a, aStep, b, bStep, y, yStep, count);
        }
    }

    static void twin(double[] data, double sign, int a, int aStep, int b, int bStep, int y, int yStep, int count) {
        for (int i = 0; i < count; i++, a += aStep, b += bStep, y += yStep) {
            for (int lane = 0; lane < GROUP; lane++) {
                data[y + lane] = fma(data[a + lane] * sign, data[b + lane], data[y + lane]);
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(double[] data, double sign, int a, int aStep, int b, int bStep, int y, int yStep, int count) {
            DoubleVector factor = broadcast(SPECIES, sign);
            for (int i = 0; i < count; i++, a += aStep, b += bStep, y += yStep) {
                for (int lane = 0; lane < GROUP; lane += LANES) {
                    fromArray(SPECIES, data, a + lane)
                            .mul(factor)
                            .fma(fromArray(SPECIES, data, b + lane), fromArray(SPECIES, data, y + lane))
                            .intoArray(data, y + lane);
                }
            }
        }
    }
}
