package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** An {@link OddButterfly} of radix 5 with its loops written out, and with its twin. Round lengths are mostly fives. */
final class ButterflyOfFive {

    private static final Stage DRILLED = Stage.ofZeros(5, 2);
    static final Kernel KERNEL =
            new Kernel("ButterflyOfFive", 200, (call, _) -> Vectors.run(DRILLED, Kernel.ZEROS, 0, 1 + call / 4));

    private ButterflyOfFive() {}

    static final class Vectors {
        private Vectors() {}

        static void run(Stage stage, double[] data, int start, int count) {
            double[] roots = stage.roots, twiddles = stage.twiddles;
            int lanes = stage.lanes, leg = 2 * lanes * stage.span;
            for (int left = count, re = start, lane = 0, w = 0; left > 0; ) {
                int im = re + lanes;
                DoubleVector x = fromArray(SPECIES, data, re + leg), y = fromArray(SPECIES, data, re + 4 * leg);
                DoubleVector outerRe = x.add(y), outerGapRe = x.sub(y);
                x = fromArray(SPECIES, data, im + leg);
                y = fromArray(SPECIES, data, im + 4 * leg);
                DoubleVector outerIm = x.add(y), outerGapIm = x.sub(y);
                x = fromArray(SPECIES, data, re + 2 * leg);
                y = fromArray(SPECIES, data, re + 3 * leg);
                DoubleVector innerRe = x.add(y), innerGapRe = x.sub(y);
                x = fromArray(SPECIES, data, im + 2 * leg);
                y = fromArray(SPECIES, data, im + 3 * leg);
                DoubleVector innerIm = x.add(y), innerGapIm = x.sub(y);
                DoubleVector firstRe = fromArray(SPECIES, data, re), firstIm = fromArray(SPECIES, data, im);
                firstRe.add(outerRe).add(innerRe).intoArray(data, re);
                firstIm.add(outerIm).add(innerIm).intoArray(data, im);
                for (int k = 0; k < 2; k++) {
                    int low = (k + 1) * leg, high = (4 - k) * leg;
                    x = broadcast(SPECIES, roots[4 * k]);
                    y = broadcast(SPECIES, roots[4 * k + 2]);
                    DoubleVector aRe = innerRe.fma(y, outerRe.fma(x, firstRe)),
                            aIm = innerIm.fma(y, outerIm.fma(x, firstIm));
                    x = broadcast(SPECIES, roots[4 * k + 1]);
                    y = broadcast(SPECIES, roots[4 * k + 3]);
                    DoubleVector bRe = innerGapRe.fma(y, outerGapRe.mul(x)), bIm = innerGapIm.fma(y, outerGapIm.mul(x));
                    x = aRe.sub(bIm);
                    y = aIm.add(bRe);
                    DoubleVector cos = broadcast(SPECIES, twiddles[w + 2 * k]),
                            sin = broadcast(SPECIES, twiddles[w + 2 * k + 1]);
                    x.mul(cos).sub(y.mul(sin)).intoArray(data, re + low);
                    x.fma(sin, y.mul(cos)).intoArray(data, im + low);
                    x = aRe.add(bIm);
                    y = aIm.sub(bRe);
                    cos = broadcast(SPECIES, twiddles[w + 6 - 2 * k]);
                    sin = broadcast(SPECIES, twiddles[w + 7 - 2 * k]);
                    x.mul(cos).sub(y.mul(sin)).intoArray(data, re + high);
                    x.fma(sin, y.mul(cos)).intoArray(data, im + high);
                }

                re += LANES;
                lane += LANES;
                if (lane == lanes) {
                    lane = 0;
                    left--;
                    w += 8;
                    re += w < 8 * stage.span ? lanes : lanes + 4 * leg;
                    w = w < 8 * stage.span ? w : 0;
                }
            }
        }
    }
}
