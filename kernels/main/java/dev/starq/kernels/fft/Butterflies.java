package dev.starq.kernels.fft;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;

/** Runs the kernel of a stage's radix, or its twin. */
final class Butterflies {

    private Butterflies() {}

    /** Does so many butterflies of a stage, from the start of a block on. */
    static void run(Gate gate, Stage stage, double[] data, int at, int count) {
        int radix = stage.radix;
        if (radix == 2) {
            sumsAndDifferences(data, at, 2 * stage.lanes, count);
            return;
        }
        Kernel kernel = switch (radix) {
            case 3 -> ButterflyOfThree.KERNEL;
            case 4 -> ButterflyOfFour.KERNEL;
            case 5 -> ButterflyOfFive.KERNEL;
            default -> OddButterfly.KERNEL;
        };
        if (gate.enter(kernel, (long) count * stage.lanes * radix * (radix % 2 == 0 ? 2 * radix : 2 * radix + 6))) {
            switch (radix) {
                case 3 -> ButterflyOfThree.Vectors.run(stage, data, at, count);
                case 4 -> ButterflyOfFour.Vectors.run(stage, data, at, count);
                case 5 -> ButterflyOfFive.Vectors.run(stage, data, at, count);
                default -> OddButterfly.Vectors.run(stage, data, at, count);
            }
            gate.leave();
        } else if (radix == 4) {
            ButterflyOfFour.twin(stage, data, at, count);
        } else {
            OddButterfly.twin(stage, data, at, count);
        }
    }

    /** Radix 2 is only ever the last stage, which has no twiddles. */
    private static void sumsAndDifferences(double[] data, int start, int leg, int count) {
        for (int first = start; first < start + 2 * leg * count; first += 2 * leg) {
            for (int at = first; at < first + leg; at++) {
                double x = data[at], y = data[at + leg];
                data[at] = x + y;
                data[at + leg] = x - y;
            }
        }
    }
}
