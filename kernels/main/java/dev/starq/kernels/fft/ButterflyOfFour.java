package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/** The butterflies of a {@link Stage} of radix 4. */
final class ButterflyOfFour {

    private static final Stage DRILLED = Stage.ofZeros(4, 2);
    static final Kernel KERNEL =
            new Kernel("ButterflyOfFour", 120, (call, _) -> Vectors.run(DRILLED, Kernel.ZEROS, 0, 1 + call / 2));

    private ButterflyOfFour() {}

    static void twin(Stage stage, double[] data, int start, int count) {
        int lanes = stage.lanes, leg = 2 * lanes * stage.span;
        for (int butterfly = 0; butterfly < count; butterfly++) {
            int first = start + stage.at(butterfly), w = 6 * (butterfly % stage.span);
            for (int re = first, im = first + lanes; re < first + lanes; re++, im++) {
                double evenRe = data[re] + data[re + 2 * leg], evenIm = data[im] + data[im + 2 * leg];
                double aRe = data[re] - data[re + 2 * leg], aIm = data[im] - data[im + 2 * leg];
                double oddRe = data[re + leg] + data[re + 3 * leg], oddIm = data[im + leg] + data[im + 3 * leg];
                double bRe = data[re + leg] - data[re + 3 * leg], bIm = data[im + leg] - data[im + 3 * leg];
                data[re] = evenRe + oddRe;
                data[im] = evenIm + oddIm;
                turn(aRe + bIm, aIm - bRe, stage.twiddles, w, data, re + leg, lanes);
                turn(evenRe - oddRe, evenIm - oddIm, stage.twiddles, w + 2, data, re + 2 * leg, lanes);
                turn(aRe - bIm, aIm + bRe, stage.twiddles, w + 4, data, re + 3 * leg, lanes);
            }
        }
    }

    /** Stores x + i y times a twiddle. */
    static void turn(double x, double y, double[] twiddles, int w, double[] data, int at, int lanes) {
        data[at] = x * twiddles[w] - y * twiddles[w + 1];
        data[at + lanes] = fma(x, twiddles[w + 1], y * twiddles[w]);
    }

    static final class Vectors {
        private Vectors() {}

        /** One loop serves lanes, butterflies and blocks: C2 would set up each short inner loop at great cost. */
        static void run(Stage stage, double[] data, int start, int count) {
            double[] twiddles = stage.twiddles;
            int lanes = stage.lanes, leg = 2 * lanes * stage.span;
            for (int left = count, re = start, lane = 0, w = 0; left > 0; ) {
                int im = re + lanes;
                DoubleVector x = fromArray(SPECIES, data, re), y = fromArray(SPECIES, data, re + 2 * leg);
                DoubleVector evenRe = x.add(y), aRe = x.sub(y);
                x = fromArray(SPECIES, data, im);
                y = fromArray(SPECIES, data, im + 2 * leg);
                DoubleVector evenIm = x.add(y), aIm = x.sub(y);
                x = fromArray(SPECIES, data, re + leg);
                y = fromArray(SPECIES, data, re + 3 * leg);
                DoubleVector oddRe = x.add(y), bRe = x.sub(y);
                x = fromArray(SPECIES, data, im + leg);
                y = fromArray(SPECIES, data, im + 3 * leg);
                DoubleVector oddIm = x.add(y), bIm = x.sub(y);
                evenRe.add(oddRe).intoArray(data, re);
                evenIm.add(oddIm).intoArray(data, im);

                x = aRe.add(bIm);
                y = aIm.sub(bRe);
                DoubleVector cos = broadcast(SPECIES, twiddles[w]), sin = broadcast(SPECIES, twiddles[w + 1]);
                x.mul(cos).sub(y.mul(sin)).intoArray(data, re + leg);
                x.fma(sin, y.mul(cos)).intoArray(data, im + leg);
                x = evenRe.sub(oddRe);
                y = evenIm.sub(oddIm);
                cos = broadcast(SPECIES, twiddles[w + 2]);
                sin = broadcast(SPECIES, twiddles[w + 3]);
                x.mul(cos).sub(y.mul(sin)).intoArray(data, re + 2 * leg);
                x.fma(sin, y.mul(cos)).intoArray(data, im + 2 * leg);
                x = aRe.sub(bIm);
                y = aIm.add(bRe);
                cos = broadcast(SPECIES, twiddles[w + 4]);
                sin = broadcast(SPECIES, twiddles[w + 5]);
                x.mul(cos).sub(y.mul(sin)).intoArray(data, re + 3 * leg);
                x.fma(sin, y.mul(cos)).intoArray(data, im + 3 * leg);

                re += LANES;
                lane += LANES;
                if (lane == lanes) {
                    lane = 0;
                    left--;
                    w += 6;
                    re += w < 6 * stage.span ? lanes : lanes + 3 * leg;
                    w = w < 6 * stage.span ? w : 0;
                }
            }
        }
    }
}
