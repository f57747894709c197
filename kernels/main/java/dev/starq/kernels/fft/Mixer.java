package dev.starq.kernels.fft;

import static dev.starq.kernels.jit.DoubleLanes.ODD_LANES;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.UPPER_HALF;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * A table that ties entry t of some signals to their sample {@code own[t]}, by a complex factor. With two such factors for each entry,
 * the second ties it to the conjugate of sample {@code mirror[t]} as well.
 *
 * @param lanes the number of signals: 1, or a multiple of the padding
 */
@SuppressWarnings("ArrayRecordComponent") // Tables are never compared.
record Mixer(int[] own, int[] mirror, double[] factors, int lanes) {
    /** An entry of all signals is a run of real parts alone, of pairs of parts, or of real parts followed by one of imaginary parts. */
    enum Form {
        REAL,
        PAIRS,
        RUNS
    }

    static final Kernel KERNEL =
            new Kernel("Mixer", 100, (call, _) -> Vectors.drill(call, true), (call, _) -> Vectors.drill(call, false));

    private boolean isMirrored() {
        return factors.length > 2 * own.length;
    }

    /** Sets so many entries, {@code step} apart, to the sums of their samples times their factors. The table is read from a row on. */
    void gather(Gate gate, double[] samples, int row, int count, double[] entries, int step, Form form) {
        if (lanes > 1 && gate.enter(KERNEL, (isMirrored() ? 14L : 6L) * lanes * count)) {
            Vectors.gather(this, samples, row, count, entries, step, form);
            gate.leave();
        } else {
            gatherTwin(samples, row, count, entries, step, form);
        }
    }

    /** Goes the other way: adds the entries, times their factors, to their samples. They are real or pairs. */
    void scatter(Gate gate, double[] samples, int row, int count, double[] entries, int step, Form form) {
        if (lanes > 1 && gate.enter(KERNEL, (isMirrored() ? 16L : 8L) * lanes * count)) {
            Vectors.scatter(this, samples, row, count, entries, step, form == Form.REAL ? 1 : 2);
            gate.leave();
        } else {
            scatterTwin(samples, row, count, entries, step, form == Form.REAL ? 1 : 2);
        }
    }

    void gatherTwin(double[] in, int row, int count, double[] out, int step, Form form) {
        // One loop serves rows and lanes, since for one long tube the set-up of an inner loop would cost more than its
        // body.
        for (int t = row, lane = 0, width = isMirrored() ? 4 : 2; t < row + count; ) {
            int f = t * width, p = 2 * lanes * own[t] + lane, q = 2 * lanes * mirror[t] + lane;
            double re = fma(in[p], factors[f], in[p + lanes] * -factors[f + 1]),
                    im = fma(in[p], factors[f + 1], in[p + lanes] * factors[f]);
            if (width == 4) {
                re = fma(in[q], factors[f + 2], fma(in[q + lanes], factors[f + 3], re));
                im = fma(in[q], factors[f + 3], fma(in[q + lanes], -factors[f + 2], im));
            }
            int at = (t - row) * step + (form == Form.PAIRS ? 2 * lane : lane);
            out[form == Form.REAL ? at : form == Form.PAIRS ? at + 1 : at + lanes] = im;
            out[at] = re;
            if (++lane == lanes) {
                lane = 0;
                t++;
            }
        }
    }

    void scatterTwin(double[] out, int row, int count, double[] in, int step, int parts) {
        for (int t = row, lane = 0, width = isMirrored() ? 4 : 2; t < row + count; ) {
            int f = t * width,
                    p = 2 * lanes * own[t] + lane,
                    q = 2 * lanes * mirror[t] + lane,
                    at = (t - row) * step + parts * lane;
            double x = in[at], y = parts == 1 ? 0 : in[at + 1];
            out[p] = fma(x, factors[f], fma(y, -factors[f + 1], out[p]));
            out[p + lanes] = fma(x, factors[f + 1], fma(y, factors[f], out[p + lanes]));
            if (width == 4) {
                out[q] = fma(x, factors[f + 2], fma(y, -factors[f + 3], out[q]));
                out[q + lanes] = fma(x, -factors[f + 3], fma(y, -factors[f + 2], out[q + lanes]));
            }
            if (++lane == lanes) {
                lane = 0;
                t++;
            }
        }
    }

    private static final class Vectors {
        private static final VectorShuffle<Double> EVEN = VectorShuffle.fromOp(SPECIES, lane -> 2 * lane % LANES);
        private static final VectorShuffle<Double> ODD = VectorShuffle.fromOp(SPECIES, lane -> (2 * lane + 1) % LANES);
        private static final VectorShuffle<Double> LOW_TWICE = VectorShuffle.fromOp(SPECIES, lane -> lane / 2);
        private static final VectorShuffle<Double> HIGH_TWICE =
                VectorShuffle.fromOp(SPECIES, lane -> (LANES + lane) / 2);
        private static final Mixer PLAIN = new Mixer(new int[8], new int[8], new double[16], 4 * LANES),
                MIRRORED = new Mixer(new int[8], new int[8], new double[32], LANES);

        static void gather(Mixer table, double[] in, int row, int count, double[] out, int step, Form form) {
            double[] factors = table.factors;
            int lanes = table.lanes, width = table.isMirrored() ? 4 : 2;
            for (int t = row, to = 0; t < row + count; t++, to += step) {
                int f = t * width, g = f + width - 2, p = 2 * lanes * table.own[t], q = 2 * lanes * table.mirror[t];
                DoubleVector a = broadcast(SPECIES, factors[f]),
                        b = broadcast(SPECIES, factors[f + 1]),
                        minusB = b.neg();
                DoubleVector c = broadcast(SPECIES, factors[g]),
                        d = broadcast(SPECIES, factors[g + 1]),
                        minusC = c.neg();
                for (int lane = 0; lane < lanes; lane += LANES) {
                    DoubleVector x = fromArray(SPECIES, in, p + lane), y = fromArray(SPECIES, in, p + lanes + lane);
                    DoubleVector re = x.fma(a, y.mul(minusB)), im = x.fma(b, y.mul(a));
                    if (width == 4) {
                        x = fromArray(SPECIES, in, q + lane);
                        y = fromArray(SPECIES, in, q + lanes + lane);
                        re = x.fma(c, y.fma(d, re));
                        im = x.fma(d, y.fma(minusC, im));
                    }
                    if (form == Form.PAIRS) {
                        int at = to + 2 * lane;
                        re.rearrange(LOW_TWICE)
                                .blend(im.rearrange(LOW_TWICE), ODD_LANES)
                                .intoArray(out, at);
                        re.rearrange(HIGH_TWICE)
                                .blend(im.rearrange(HIGH_TWICE), ODD_LANES)
                                .intoArray(out, at + LANES);
                    } else {
                        re.intoArray(out, to + lane);
                    }
                    if (form == Form.RUNS) {
                        im.intoArray(out, to + lanes + lane);
                    }
                }
            }
        }

        static void scatter(Mixer table, double[] out, int row, int count, double[] in, int step, int parts) {
            double[] factors = table.factors;
            int lanes = table.lanes, width = table.isMirrored() ? 4 : 2;
            for (int t = row, from = 0; t < row + count; t++, from += step) {
                int f = t * width, g = f + width - 2, p = 2 * lanes * table.own[t], q = 2 * lanes * table.mirror[t];
                DoubleVector a = broadcast(SPECIES, factors[f]),
                        b = broadcast(SPECIES, factors[f + 1]),
                        minusB = b.neg();
                DoubleVector c = broadcast(SPECIES, factors[g]),
                        minusC = c.neg(),
                        minusD = broadcast(SPECIES, -factors[g + 1]);
                for (int lane = 0; lane < lanes; lane += LANES, p += LANES, q += LANES) {
                    DoubleVector x = fromArray(SPECIES, in, from + parts * lane), y = DoubleVector.zero(SPECIES);
                    if (parts == 2) {
                        DoubleVector rest = fromArray(SPECIES, in, from + 2 * lane + LANES);
                        y = x.rearrange(ODD).blend(rest.rearrange(ODD), UPPER_HALF);
                        x = x.rearrange(EVEN).blend(rest.rearrange(EVEN), UPPER_HALF);
                    }
                    x.fma(a, y.fma(minusB, fromArray(SPECIES, out, p))).intoArray(out, p);
                    x.fma(b, y.fma(a, fromArray(SPECIES, out, p + lanes))).intoArray(out, p + lanes);
                    if (width == 4) {
                        x.fma(c, y.fma(minusD, fromArray(SPECIES, out, q))).intoArray(out, q);
                        x.fma(minusD, y.fma(minusC, fromArray(SPECIES, out, q + lanes)))
                                .intoArray(out, q + lanes);
                    }
                }
            }
        }

        static void drill(int call, boolean gathering) {
            Mixer table = call % 2 == 0 ? PLAIN : MIRRORED;
            Form form = call % 3 == 0 ? Form.REAL : call % 3 == 1 ? Form.PAIRS : Form.RUNS;
            if (gathering) {
                gather(table, Kernel.ZEROS, 0, 1 + call / 2, Kernel.ZEROS, 0, form);
            } else {
                scatter(table, Kernel.ZEROS, 0, 1 + call / 2, Kernel.ZEROS, 0, form == Form.REAL ? 1 : 2);
            }
        }
    }
}
