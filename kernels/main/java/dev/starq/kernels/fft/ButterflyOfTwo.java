package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** The butterflies of a last {@link Stage} of radix 2, which has no twiddles. */
final class ButterflyOfTwo {
    private static final Stage DRILLED = Stage.ofZeros(2, 1);
    static final Kernel KERNEL =
            new Kernel("ButterflyOfTwo", 30, (call, _) -> Vectors.run(DRILLED, Kernel.ZEROS, 0, 1 + call / 4));

    private ButterflyOfTwo() {}

    static void twin(Stage stage, double[] data, int start, int count) {
        for (int leg = 2 * stage.lanes, first = start; first < start + 2 * leg * count; first += 2 * leg) {
            for (int at = first; at < first + leg; at++) {
                double x = data[at], y = data[at + leg];
                data[at] = x + y;
                data[at + leg] = x - y;
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(Stage stage, double[] data, int start, int count) {
            int leg = 2 * stage.lanes;
            for (int at = start, legEnd = start + leg, end = start + 2 * leg * count; at != end; ) {
                DoubleVector x = fromArray(SPECIES, data, at), y = fromArray(SPECIES, data, at + leg);
                x.add(y).intoArray(data, at);
                x.sub(y).intoArray(data, at + leg);
                at += LANES;
                if (at == legEnd) {
                    at += leg;
                    legEnd = at + leg;
                }
            }
        }
    }
}
