package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static dev.starq.kernels.pack.Dense.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;

/**
 * The butterflies of a {@link Stage} of any odd radix. Opposite legs share their work: results k and -k are A + i B and
 * A - i B, where A takes the sums of opposite legs times cosines, and B their differences times sines.
 */
final class OddButterfly {

    private static final Stage[] DRILLED = {Stage.ofZeros(7, 2), Stage.ofZeros(11, 2)};
    static final Kernel KERNEL =
            new Kernel("OddButterfly", 200, (call, _) -> Vectors.run(DRILLED[call % 2], Kernel.ZEROS, 0, 1 + call / 6));

    private OddButterfly() {}

    static void twin(Stage stage, double[] data, int start, int count) {
        for (int butterfly = 0; butterfly < count; butterfly++) {
            int first = start + stage.at(butterfly), w = 2 * (stage.radix - 1) * (butterfly % stage.span);
            for (int lane = 0; lane < stage.lanes; lane++) {
                twinLane(stage, data, first + lane, w);
            }
        }
    }

    private static void twinLane(Stage stage, double[] data, int at, int w) {
        double[] pairs = stage.scratch, roots = stage.roots;
        int lanes = stage.lanes, radix = stage.radix, leg = 2 * lanes * stage.span, half = radix / 2;
        double firstRe = data[at], firstIm = data[at + lanes];
        for (int j = 0, low = at + leg, high = at + (radix - 1) * leg; j < 4 * half; j += 4, low += leg, high -= leg) {
            pairs[j] = data[low] + data[high];
            pairs[j + 1] = data[low + lanes] + data[high + lanes];
            pairs[j + 2] = data[low] - data[high];
            pairs[j + 3] = data[low + lanes] - data[high + lanes];
            data[at] += pairs[j];
            data[at + lanes] += pairs[j + 1];
        }
        for (int k = 1, root = 0; k <= half; k++) {
            // Adding to minus zero changes no product, not even the sign of a zero.
            double aRe = firstRe, aIm = firstIm, bRe = -0.0, bIm = -0.0;
            for (int j = 0; j < 4 * half; j += 4, root += 2) {
                aRe = fma(pairs[j], roots[root], aRe);
                aIm = fma(pairs[j + 1], roots[root], aIm);
                bRe = fma(pairs[j + 2], roots[root + 1], bRe);
                bIm = fma(pairs[j + 3], roots[root + 1], bIm);
            }
            int other = radix - k;
            ButterflyOfFour.turn(aRe - bIm, aIm + bRe, stage.twiddles, w + 2 * k - 2, data, at + k * leg, lanes);
            ButterflyOfFour.turn(
                    aRe + bIm, aIm - bRe, stage.twiddles, w + 2 * other - 2, data, at + other * leg, lanes);
        }
    }

    static final class Vectors {
        private Vectors() {}

        /** The short loops end on an inequality and step by variables, so that C2 leaves them as they are. */
        static void run(Stage stage, double[] data, int start, int count) {
            double[] pairs = stage.scratch, roots = stage.roots, twiddles = stage.twiddles;
            int lanes = stage.lanes, radix = stage.radix, leg = 2 * lanes * stage.span, last = (radix - 1) * leg;
            int step = 2 * pairs.length / (radix * PAD / LANES), end = radix / 2 * step, turns = 2 * (radix - 1);
            DoubleVector zero = broadcast(SPECIES, -0.0);
            for (int left = count, at = start, lane = 0, w = 0; left > 0; ) {
                DoubleVector firstRe = fromArray(SPECIES, data, at), firstIm = fromArray(SPECIES, data, at + lanes);
                DoubleVector sumRe = firstRe, sumIm = firstIm;
                for (int j = 0, low = at + leg, high = at + last; j != end; j += step, low += leg, high -= leg) {
                    DoubleVector x = fromArray(SPECIES, data, low), u = fromArray(SPECIES, data, high);
                    DoubleVector y = fromArray(SPECIES, data, low + lanes), v = fromArray(SPECIES, data, high + lanes);
                    DoubleVector re = x.add(u), im = y.add(v);
                    re.intoArray(pairs, j);
                    im.intoArray(pairs, j + LANES);
                    x.sub(u).intoArray(pairs, j + 2 * LANES);
                    y.sub(v).intoArray(pairs, j + 3 * LANES);
                    sumRe = sumRe.add(re);
                    sumIm = sumIm.add(im);
                }
                sumRe.intoArray(data, at);
                sumIm.intoArray(data, at + lanes);
                for (int low = at + leg, high = at + last, root = 0, k = 0;
                        low < high;
                        low += leg, high -= leg, k += 2) {
                    DoubleVector aRe = firstRe, aIm = firstIm, bRe = zero, bIm = zero;
                    for (int j = 0; j != end; j += step, root += 2) {
                        DoubleVector cos = broadcast(SPECIES, roots[root]), sin = broadcast(SPECIES, roots[root + 1]);
                        aRe = fromArray(SPECIES, pairs, j).fma(cos, aRe);
                        aIm = fromArray(SPECIES, pairs, j + LANES).fma(cos, aIm);
                        bRe = fromArray(SPECIES, pairs, j + 2 * LANES).fma(sin, bRe);
                        bIm = fromArray(SPECIES, pairs, j + 3 * LANES).fma(sin, bIm);
                    }
                    DoubleVector x = aRe.sub(bIm), y = aIm.add(bRe);
                    DoubleVector cos = broadcast(SPECIES, twiddles[w + k]),
                            sin = broadcast(SPECIES, twiddles[w + k + 1]);
                    x.mul(cos).sub(y.mul(sin)).intoArray(data, low);
                    x.fma(sin, y.mul(cos)).intoArray(data, low + lanes);
                    x = aRe.add(bIm);
                    y = aIm.sub(bRe);
                    cos = broadcast(SPECIES, twiddles[w + turns - k - 2]);
                    sin = broadcast(SPECIES, twiddles[w + turns - k - 1]);
                    x.mul(cos).sub(y.mul(sin)).intoArray(data, high);
                    x.fma(sin, y.mul(cos)).intoArray(data, high + lanes);
                }

                at += LANES;
                lane += LANES;
                if (lane == lanes) {
                    lane = 0;
                    left--;
                    w += turns;
                    at += w < turns * stage.span ? lanes : lanes + last;
                    w = w < turns * stage.span ? w : 0;
                }
            }
        }
    }
}
