package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** An {@link OddButterfly} of radix 3 without its loops, which would each run once, and with its twin. */
final class ButterflyOfThree {
    private static final Stage DRILLED = Stage.ofZeros(3, 2);
    static final Kernel KERNEL =
            new Kernel("ButterflyOfThree", 100, (call, _) -> Vectors.run(DRILLED, Kernel.ZEROS, 0, 1 + call / 2));

    private ButterflyOfThree() {}

    static final class Vectors {
        private Vectors() {}

        static void run(Stage stage, double[] data, int start, int count) {
            double[] twiddles = stage.twiddles;
            int lanes = stage.lanes, leg = 2 * lanes * stage.span;
            DoubleVector rootRe = broadcast(SPECIES, stage.roots[0]), rootIm = broadcast(SPECIES, stage.roots[1]);
            for (int left = count, re = start, lane = 0, w = 0; left > 0; ) {
                int im = re + lanes;
                DoubleVector x = fromArray(SPECIES, data, re + leg), y = fromArray(SPECIES, data, re + 2 * leg);
                DoubleVector first = fromArray(SPECIES, data, re), sum = x.add(y);
                DoubleVector aRe = sum.fma(rootRe, first), bRe = x.sub(y).mul(rootIm);
                first.add(sum).intoArray(data, re);
                x = fromArray(SPECIES, data, im + leg);
                y = fromArray(SPECIES, data, im + 2 * leg);
                first = fromArray(SPECIES, data, im);
                sum = x.add(y);
                DoubleVector aIm = sum.fma(rootRe, first), bIm = x.sub(y).mul(rootIm);
                first.add(sum).intoArray(data, im);

                x = aRe.sub(bIm);
                y = aIm.add(bRe);
                DoubleVector cos = broadcast(SPECIES, twiddles[w]), sin = broadcast(SPECIES, twiddles[w + 1]);
                x.mul(cos).sub(y.mul(sin)).intoArray(data, re + leg);
                x.fma(sin, y.mul(cos)).intoArray(data, im + leg);
                x = aRe.add(bIm);
                y = aIm.sub(bRe);
                cos = broadcast(SPECIES, twiddles[w + 2]);
                sin = broadcast(SPECIES, twiddles[w + 3]);
                x.mul(cos).sub(y.mul(sin)).intoArray(data, re + 2 * leg);
                x.fma(sin, y.mul(cos)).intoArray(data, im + 2 * leg);

                re += LANES;
                lane += LANES;
                if (lane == lanes) {
                    lane = 0;
                    left--;
                    w += 4;
                    re += w < 4 * stage.span ? lanes : lanes + 2 * leg;
                    w = w < 4 * stage.span ? w : 0;
                }
            }
        }
    }
}
