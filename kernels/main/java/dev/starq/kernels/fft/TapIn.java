package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorShuffle;

/** Adds the entry of a {@link LaneTap} times its factors to the first sample and, if asked, to the conjugate of the second. */
final class TapIn {

    static final Kernel KERNEL =
            new Kernel("TapIn", 50, (call, _) -> Vectors.run(LaneTap.forDrill(call), call % 4 < 2));

    private TapIn() {}

    static void feed(Gate gate, LaneTap tap, boolean both) {
        if (tap.lanes == 1) {
            // For one long tube, setting up a loop would cost more than its body.
            twin(tap, both, 0);
        } else if (gate.enter(KERNEL, 16L * tap.lanes)) {
            Vectors.run(tap, both);
            gate.leave();
        } else {
            twin(tap, both);
        }
    }

    static void twin(LaneTap tap, boolean both) {
        for (int lane = 0; lane < tap.lanes; lane++) {
            twin(tap, both, lane);
        }
    }

    static void twin(LaneTap tap, boolean both, int lane) {
        double[] out = tap.samples;
        double x = tap.entries[tap.at + tap.parts * lane], y = tap.parts == 1 ? 0 : tap.entries[tap.at + 2 * lane + 1];
        int at = tap.run + lane;
        out[at] += fma(x, tap.a, y * -tap.b);
        out[at + tap.lanes] += fma(x, tap.b, y * tap.a);
        if (both) {
            at = tap.mirror + lane;
            out[at] += fma(x, tap.c, y * -tap.d);
            out[at + tap.lanes] -= fma(x, tap.d, y * tap.c);
        }
    }

    static final class Vectors {
        private static final VectorShuffle<Double> EVEN = VectorShuffle.fromOp(SPECIES, lane -> 2 * lane % LANES);
        private static final VectorShuffle<Double> ODD = VectorShuffle.fromOp(SPECIES, lane -> (2 * lane + 1) % LANES);
        private static final VectorMask<Double> UPPER_HALF = VectorMask.fromLong(SPECIES, -1L << (LANES / 2));

        private Vectors() {}

        static void run(LaneTap tap, boolean both) {
            double[] in = tap.entries, out = tap.samples;
            int lanes = tap.lanes, run = tap.run, mirror = tap.mirror, parts = tap.parts;
            DoubleVector a = broadcast(SPECIES, tap.a),
                    b = broadcast(SPECIES, tap.b),
                    minusB = broadcast(SPECIES, -tap.b);
            DoubleVector c = broadcast(SPECIES, tap.c),
                    d = broadcast(SPECIES, tap.d),
                    minusD = broadcast(SPECIES, -tap.d);
            for (int lane = 0, from = tap.at; lane < lanes; lane += LANES, from += parts * LANES) {
                DoubleVector x = fromArray(SPECIES, in, from), y = DoubleVector.zero(SPECIES);
                if (parts == 2) {
                    DoubleVector next = fromArray(SPECIES, in, from + LANES);
                    y = x.rearrange(ODD).blend(next.rearrange(ODD), UPPER_HALF);
                    x = x.rearrange(EVEN).blend(next.rearrange(EVEN), UPPER_HALF);
                }
                int at = run + lane;
                fromArray(SPECIES, out, at).add(x.fma(a, y.mul(minusB))).intoArray(out, at);
                fromArray(SPECIES, out, at + lanes).add(x.fma(b, y.mul(a))).intoArray(out, at + lanes);
                if (both) {
                    at = mirror + lane;
                    fromArray(SPECIES, out, at).add(x.fma(c, y.mul(minusD))).intoArray(out, at);
                    fromArray(SPECIES, out, at + lanes).sub(x.fma(d, y.mul(c))).intoArray(out, at + lanes);
                }
            }
        }
    }
}
