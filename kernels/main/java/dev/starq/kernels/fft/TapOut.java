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

/** Sets the entry of a {@link LaneTap} to the sum of its two samples times their factors; a real one to the real part. */
final class TapOut {

    static final Kernel KERNEL = new Kernel("TapOut", 50, (call, _) -> Vectors.run(LaneTap.forDrill(call)));

    private TapOut() {}

    static void draw(Gate gate, LaneTap tap) {
        if (tap.lanes == 1) {
            twin(tap, 0);
        } else if (gate.enter(KERNEL, 16L * tap.lanes)) {
            Vectors.run(tap);
            gate.leave();
        } else {
            twin(tap);
        }
    }

    static void twin(LaneTap tap) {
        for (int lane = 0; lane < tap.lanes; lane++) {
            twin(tap, lane);
        }
    }

    static void twin(LaneTap tap, int lane) {
        double[] in = tap.samples;
        double x = in[tap.run + lane], y = in[tap.run + tap.lanes + lane];
        double u = in[tap.mirror + lane], v = in[tap.mirror + tap.lanes + lane];
        tap.entries[tap.at + tap.parts * lane] = fma(x, tap.a, y * -tap.b) + fma(u, tap.c, v * tap.d);
        if (tap.parts == 2) {
            tap.entries[tap.at + 2 * lane + 1] = fma(y, tap.a, x * tap.b) + fma(u, tap.d, v * -tap.c);
        }
    }

    static final class Vectors {
        private static final VectorShuffle<Double> LOW_TWICE = VectorShuffle.fromOp(SPECIES, lane -> lane / 2);
        private static final VectorShuffle<Double> HIGH_TWICE =
                VectorShuffle.fromOp(SPECIES, lane -> (LANES + lane) / 2);
        private static final VectorMask<Double> ODD = VectorMask.fromLong(SPECIES, 0xAA);

        private Vectors() {}

        static void run(LaneTap tap) {
            double[] in = tap.samples, out = tap.entries;
            int lanes = tap.lanes, run = tap.run, mirror = tap.mirror, parts = tap.parts;
            DoubleVector a = broadcast(SPECIES, tap.a),
                    b = broadcast(SPECIES, tap.b),
                    minusB = broadcast(SPECIES, -tap.b);
            DoubleVector c = broadcast(SPECIES, tap.c),
                    d = broadcast(SPECIES, tap.d),
                    minusC = broadcast(SPECIES, -tap.c);
            for (int lane = 0, to = tap.at; lane < lanes; lane += LANES, to += parts * LANES) {
                DoubleVector x = fromArray(SPECIES, in, run + lane), y = fromArray(SPECIES, in, run + lanes + lane);
                DoubleVector u = fromArray(SPECIES, in, mirror + lane),
                        v = fromArray(SPECIES, in, mirror + lanes + lane);
                DoubleVector re = x.fma(a, y.mul(minusB)).add(u.fma(c, v.mul(d)));
                if (parts == 1) {
                    re.intoArray(out, to);
                    continue;
                }
                DoubleVector im = y.fma(a, x.mul(b)).add(u.fma(d, v.mul(minusC)));
                re.rearrange(LOW_TWICE).blend(im.rearrange(LOW_TWICE), ODD).intoArray(out, to);
                re.rearrange(HIGH_TWICE).blend(im.rearrange(HIGH_TWICE), ODD).intoArray(out, to + LANES);
            }
        }
    }
}
