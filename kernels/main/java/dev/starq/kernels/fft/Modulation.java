package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** Sets sample t of some signals to sample {@code places[t]} of others, times the complex factor t. */
final class Modulation {
    private static final int[] DRILLED = new int[8];
    static final Kernel KERNEL = new Kernel(
            "Modulation",
            50,
            (call, _) -> Vectors.run(Kernel.ZEROS, DRILLED, Kernel.ZEROS, Kernel.ZEROS, (1 + call / 4) * LANES));

    private Modulation() {}

    static void apply(Gate gate, double[] from, int[] places, double[] factors, double[] to, int signals) {
        if (signals > 1 && gate.enter(KERNEL, 6L * signals * places.length)) {
            Vectors.run(from, places, factors, to, signals);
            gate.leave();
        } else {
            twin(from, places, factors, to, signals);
        }
    }

    static void twin(double[] from, int[] places, double[] factors, double[] to, int lanes) {
        for (int t = 0; t < places.length; t++) {
            for (int lane = 0, at = 2 * lanes * places[t]; lane < lanes; lane++, at++) {
                ButterflyOfFour.turn(from[at], from[at + lanes], factors, 2 * t, to, 2 * lanes * t + lane, lanes);
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(double[] from, int[] places, double[] factors, double[] to, int lanes) {
            for (int t = 0, lane = 0; t < places.length; ) {
                int source = 2 * lanes * places[t] + lane, target = 2 * lanes * t + lane;
                DoubleVector x = fromArray(SPECIES, from, source), y = fromArray(SPECIES, from, source + lanes);
                DoubleVector cos = broadcast(SPECIES, factors[2 * t]), sin = broadcast(SPECIES, factors[2 * t + 1]);
                x.mul(cos).sub(y.mul(sin)).intoArray(to, target);
                x.fma(sin, y.mul(cos)).intoArray(to, target + lanes);
                lane += LANES;
                if (lane == lanes) {
                    lane = 0;
                    t++;
                }
            }
        }
    }
}
